import { atMost, collected, gradeExercise, groupsOf, shuffled } from "shufflebook/grader";

const NUMBER = "Summons Number";
const COUNTY = "Violation County";

/** A stretch of tickets with no county, which is longer in every month than a short frame can see across. */
const isInLongGap = (index: number) => index >= 1000 && index < 2000;

gradeExercise<typeof import("./fill-from-later-rows.js")>(import.meta.url, {
  awkward: (tickets) =>
    shuffled(tickets.map((ticket, index) => (isInLongGap(index) ? { ...ticket, [COUNTY]: null as never } : ticket))),
  run: ({ withCountiesFilled }, { tickets }) => collected(withCountiesFilled(tickets)),
  expected(tickets) {
    const latestFirst = [...tickets].sort((a, b) => Number(b[NUMBER]) - Number(a[NUMBER]));
    const months = groupsOf(latestFirst, (ticket) => ticket["Issue Date"].slice(0, 2));
    return [...months.values()].flatMap((month) => {
      let county: string | null = null;
      return month.map((ticket) => {
        county = ticket[COUNTY] ?? county;
        return { [NUMBER]: ticket[NUMBER], county };
      });
    });
  },
  budget: ({ tickets }) => [atMost.frameRows(30 * tickets), atMost.rowsFromOneOperator(2 * tickets)],
});
