import { from } from "arquero";
import { changeEvery, gradeExercise, groupsOf } from "shufflebook/grader";
import { counted, cut, readTickets, rowsMoved, rowsOf, tablesFrom, WRITTEN_BY_HAND, type Row } from "./by-hand.js";

const KEY = "Plate Type";

/** A lookup that lacks the rarer types, has the taxis twice, and has a null key that must match nothing. */
const LOOKUP: Row[] = [
  { [KEY]: "OMT", name: "Taxi" },
  { [KEY]: "PAS", name: "Passenger" },
  { [KEY]: null, name: "Unknown" },
  { [KEY]: "COM", name: "Commercial" },
  { [KEY]: "NONE", name: "On no ticket" },
  { [KEY]: "OMT", name: "Livery" },
];

let ticketsMoved = 0;

gradeExercise<typeof import("./write-a-broadcast-join.js")>(import.meta.url, {
  // An empty field is read as null.
  awkward: (tickets) => changeEvery(300, tickets, () => ({ [KEY]: null as unknown as string })),
  async run({ broadcastJoin }, { tickets }) {
    const large = cut(await readTickets(tickets, ["Summons Number", KEY]));
    const joined = await tablesFrom("broadcastJoin", broadcastJoin([...large], cut(from(LOOKUP)), KEY));
    ticketsMoved = rowsMoved(large, joined, "Summons Number");
    return rowsOf(joined);
  },
  expected(tickets) {
    const matches = groupsOf(LOOKUP, (row) => row[KEY]);
    matches.delete(null);
    return tickets.flatMap((ticket) =>
      (matches.get(ticket[KEY]) ?? []).map((match) => ({ "Summons Number": ticket["Summons Number"], ...match })),
    );
  },
  isPrediction: true,
  budget: () => [
    counted("tickets moved", ticketsMoved, 0, "each came out in another partition than it went in"),
    WRITTEN_BY_HAND,
  ],
});
