import { atMost, collected, gradeExercise } from "shufflebook/grader";

const ENTRIES = 90;

/** A third of the entries have no plate and a third no officer. The others match one ticket in both ways. */
function watchListOf(tickets: readonly Readonly<Record<string, string>>[]) {
  const byOfficers = tickets.filter((ticket) => ticket["Issuer Code"] !== "0");
  return byOfficers.slice(-ENTRIES).map((ticket, entry) => ({
    entry,
    plate: entry % 3 === 0 ? null : ticket["Plate ID"],
    officer: entry % 3 === 1 ? null : ticket["Issuer Code"],
  }));
}

gradeExercise<typeof import("./split-the-or.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  run({ watched }, { spark, tickets, ticketRows }) {
    const watchList = spark.createDataFrame(watchListOf(ticketRows), "entry INT, plate STRING, officer STRING");
    return collected(watched(tickets, watchList));
  },
  expected: (tickets) =>
    watchListOf(tickets).flatMap(({ entry, plate, officer }) =>
      tickets
        .filter((ticket) => ticket["Plate ID"] === plate || ticket["Issuer Code"] === officer)
        .map((ticket) => ({ entry, "Registration State": ticket["Registration State"] })),
    ),
  budget: ({ tickets }) => [atMost.joinPairs(tickets)],
});
