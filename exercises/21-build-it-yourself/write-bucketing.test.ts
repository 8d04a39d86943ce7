import { from } from "arquero";
import { changeEvery, gradeExercise, groupsOf } from "shufflebook/grader";
import { counted, cut, readTickets, rowsMoved, rowsOf, tablesFrom, WRITTEN_BY_HAND, type Row } from "./by-hand.js";

const KEY = "Plate ID";

/** A vehicle for every seventh ticket, in the opposite order. So some plates have none, and some have two. */
function vehiclesOf(tickets: readonly Row[]): Row[] {
  const owners = tickets.filter((_, index) => index % 7 === 0).reverse();
  return owners.map((ticket, index) => ({ [KEY]: ticket[KEY], vehicle: `V${index}` }));
}

let spent = { moved: 0, largest: 0, evenShare: 0 };

gradeExercise<typeof import("./write-bucketing.js")>(import.meta.url, {
  awkward: (tickets) => changeEvery(70, tickets, () => ({ [KEY]: null as unknown as string })),
  async run({ save, join }, { tickets, ticketRows, oneOf }) {
    const count = oneOf(5, 6, 8);
    const table = await readTickets(tickets, ["Summons Number", KEY]);
    const left = await tablesFrom("save", save(cut(table), KEY, count));
    const right = await tablesFrom("save", save(cut(from(vehiclesOf(ticketRows))), KEY, count));
    const joined = await tablesFrom("join", join([...left], [...right], KEY));
    spent = {
      moved: rowsMoved(left, joined, "Summons Number") + rowsMoved(right, joined, "vehicle"),
      largest: Math.max(...left.map((bucket) => bucket.numRows())),
      evenShare: table.numRows() / count,
    };
    return rowsOf(joined);
  },
  expected(tickets) {
    const matches = groupsOf(vehiclesOf(tickets), (vehicle) => vehicle[KEY]);
    matches.delete(null);
    return tickets.flatMap((ticket) =>
      (matches.get(ticket[KEY]) ?? []).map((match) => ({ "Summons Number": ticket["Summons Number"], ...match })),
    );
  },
  isPrediction: true,
  budget: () => [
    counted("rows moved in the join", spent.moved, 0, "each came out in another partition than it was saved in"),
    counted("tickets in the largest bucket", spent.largest, 2 * spent.evenShare, "among the tables that save gave"),
    WRITTEN_BY_HAND,
  ],
});
