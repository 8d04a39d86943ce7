import { atMost, collected, gradeExercise, groupsOf } from "shufflebook/grader";

const CODES = Array.from({ length: 100 }, (_, code) => String(code));

/** Codes differ in their number of charges, some have none, and one code's amounts repeat. */
function amountsOf(code: string): number[] {
  const number = Number(code);
  return Array.from({ length: 4 * (number % 10) }, (_, charge) => number + 5 * (charge % 3));
}

gradeExercise<typeof import("./total-before-the-join.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  run({ owedByState }, { spark, tickets }) {
    const charges = CODES.flatMap((code) => amountsOf(code).map((amount) => [code, amount]));
    return collected(owedByState(tickets, spark.createDataFrame(charges, "`Violation Code` STRING, amount INT")));
  },
  expected: (tickets) =>
    [...groupsOf(tickets, (ticket) => ticket["Registration State"])].flatMap(([state, own]) => {
      const amounts = own.flatMap((ticket) => amountsOf(ticket["Violation Code"]));
      const total = amounts.reduce((sum, amount) => sum + amount, 0);
      return amounts.length > 0 ? [{ "Registration State": state, total, average: total / amounts.length }] : [];
    }),
  budget: ({ tickets }) => [atMost.joinPairs(tickets)],
});
