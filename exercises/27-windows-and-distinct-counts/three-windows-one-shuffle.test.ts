import { atMost, changeEvery, collected, gradeExercise, groupsOf, shuffled } from "shufflebook/grader";

const NUMBER = "Summons Number";

gradeExercise<typeof import("./three-windows-one-shuffle.js")>(import.meta.url, {
  settings: { "spark.sql.adaptive.enabled": false, "spark.sql.shuffle.partitions": 8 },
  awkward(tickets) {
    const withRepeats = changeEvery(20, tickets, ({ [NUMBER]: number }, previous) => ({
      ...previous,
      [NUMBER]: number,
    }));
    // A plate from another state is another car, even on the same street and day.
    const withTwins = changeEvery(300, withRepeats, () => ({ "Registration State": "VT" }));
    return shuffled(withTwins);
  },
  run: ({ withRepeats }, { tickets }) => collected(withRepeats(tickets)),
  expected(tickets) {
    const inOrder = [...tickets].sort((a, b) => Number(a[NUMBER]) - Number(b[NUMBER]));
    function sameCarAnd(column: string) {
      const keyOf = (ticket: (typeof tickets)[number]) =>
        JSON.stringify([ticket["Registration State"], ticket["Plate ID"], ticket[column]]);
      const groups = groupsOf(inOrder, keyOf);
      return (ticket: (typeof tickets)[number]) => groups.get(keyOf(ticket)) ?? [];
    }
    const withSameCode = sameCarAnd("Violation Code");
    const onSameDay = sameCarAnd("Issue Date");
    const onSameStreet = sameCarAnd("Street Name");
    return tickets.map((ticket) => ({
      [NUMBER]: ticket[NUMBER],
      sameCode: withSameCode(ticket).length,
      sameDay: onSameDay(ticket).length,
      nthOnStreet: onSameStreet(ticket).indexOf(ticket) + 1,
    }));
  },
  budget: ({ tickets }) => [atMost.shuffles(1), atMost.rowsInLargestTask(tickets / 3)],
});
