import { atMost, changeEvery, collected, countsBy, gradeExercise } from "shufflebook/grader";

const COUNTY = "Violation County";
/** The first two make a chain. The last two do not, because of their order. */
const CORRECTIONS = [
  ["KINGS", "K"],
  ["K", "Brooklyn"],
  ["Q", "Queens"],
  ["QNS", "Q"],
] as const;

const corrected = (county: unknown): unknown =>
  CORRECTIONS.reduce((name, [wrong, right]) => (name === wrong ? right : name), county);

gradeExercise<typeof import("./flatten-the-loop.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  awkward(tickets) {
    const withKings = changeEvery(7, tickets, () => ({ [COUNTY]: "KINGS" }));
    return changeEvery(11, withKings, () => ({ [COUNTY]: "QNS" }));
  },
  run: ({ countByCounty }, { tickets }) => collected(countByCounty(tickets, CORRECTIONS)),
  expected(tickets) {
    const counties = tickets.map((ticket) => ({ county: corrected(ticket[COUNTY]) }));
    return countsBy(counties, "county");
  },
  budget: ({ tickets }) => [atMost.recordsRead(tickets), atMost.tasks(20)],
});
