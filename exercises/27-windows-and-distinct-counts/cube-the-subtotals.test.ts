import { atMost, changeEvery, collected, gradeExercise, groupsOf } from "shufflebook/grader";

const FEET = "Feet From Curb";
/** A level has a bit for each column of the cube, which is set where the rows are totals over that column. */
const LEVELS = [0, 1, 2, 3, 4, 5, 6, 7];

function meanOf(values: readonly number[]): number | null {
  return values.length === 0 ? null : values.reduce((total, value) => total + value, 0) / values.length;
}

gradeExercise<typeof import("./cube-the-subtotals.js")>(import.meta.url, {
  awkward: (tickets) => changeEvery(7, tickets, () => ({ [FEET]: null as never })),
  run: ({ summary }, { tickets }) => collected(summary(tickets)),
  expected: (tickets) =>
    LEVELS.flatMap((level) => {
      const keysOf = (ticket: (typeof tickets)[number]) => ({
        county: level & 4 ? null : ticket["Violation County"],
        agency: level & 2 ? null : ticket["Issuing Agency"],
        isFirstHalf: level & 1 ? null : ticket["Issue Date"] < "07",
      });
      const groups = groupsOf(tickets, (ticket) => JSON.stringify(keysOf(ticket)));
      return [...groups.values()].map((group) => ({
        ...keysOf(group[0]),
        level,
        tickets: group.length,
        meanFeet: meanOf(group.filter((ticket) => ticket[FEET] !== null).map((ticket) => Number(ticket[FEET]))),
        codes: new Set(group.map((ticket) => ticket["Violation Code"])).size,
      }));
    }),
  budget: ({ tickets }) => [atMost.rowsFromOneOperator(2 * tickets)],
});
