import { atMost, changeEvery, collected, gradeExercise } from "shufflebook/grader";

const BODY = `to_json(struct(
  \`Summons Number\` AS number, \`Registration State\` AS state, \`Vehicle Make\` AS make, \`Street Name\` AS street,
  int(\`Violation Code\`) AS code
)) AS body`;

gradeExercise<typeof import("./parse-it-once.js")>(import.meta.url, {
  awkward(tickets) {
    const withQuotes = changeEvery(100, tickets, () => ({ "Street Name": 'Avenue "C", north side' }));
    return changeEvery(70, withQuotes, () => ({ "Vehicle Make": null as never }));
  },
  run: ({ newYorkTickets }, { tickets }) => collected(newYorkTickets(tickets.selectExpr(BODY))),
  expected: (tickets) =>
    tickets
      .filter((ticket) => ticket["Registration State"] === "NY")
      .map((ticket) => ({
        number: ticket["Summons Number"],
        make: ticket["Vehicle Make"],
        street: ticket["Street Name"],
        code: Number(ticket["Violation Code"]),
      })),
  budget: ({ tickets }) => [atMost.jsonParses(tickets), atMost.udfCalls(0)],
});
