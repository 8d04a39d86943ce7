import { atMost, collected, gradeExercise } from "shufflebook/grader";

const NUMBER = "Summons Number";
const STEPS = "from_json(Steps, 'ARRAY<STRUCT<kind STRING, day INT, amount INT>>') AS steps";

interface Step {
  kind: string;
  day: number;
  amount: number | null;
}

/** Makes up the steps of a ticket, from its place in the file and its violation. */
function stepsOf(index: number, code: number): Step[] | null {
  if (index % 97 === 0) return null;
  if (index % 89 === 0) return [];
  const steps: Step[] = [{ kind: "issued", day: 0, amount: 35 + code }];
  for (let nth = 1; nth <= index % 3; nth++)
    steps.push({ kind: "reminded", day: 14 * nth, amount: nth === 1 ? null : 10 });
  if (index % 5 > 0) steps.push({ kind: "paid", day: code, amount: -35 - code });
  return steps;
}

gradeExercise<typeof import("./stay-in-the-row.js")>(import.meta.url, {
  awkward: (tickets) =>
    tickets.map((ticket, index) => ({
      [NUMBER]: ticket[NUMBER],
      Steps: JSON.stringify(stepsOf(index, Number(ticket["Violation Code"]))),
    })),
  run: ({ balances }, { tickets }) => collected(balances(tickets.selectExpr(`\`${NUMBER}\` AS number`, STEPS))),
  expected: (tickets) =>
    tickets.flatMap((ticket) => {
      const steps: Step[] = JSON.parse(ticket.Steps) ?? [];
      if (steps.length === 0) return [];
      return {
        number: ticket[NUMBER],
        balance: steps.reduce((total, { amount }) => total + (amount ?? 0), 0),
        reminders: steps.filter(({ kind }) => kind === "reminded").length,
        lastDay: Math.max(...steps.map(({ day }) => day)),
      };
    }),
  budget: ({ tickets }) => [atMost.shuffles(0), atMost.rowsInLargestTask(tickets / 4)],
});
