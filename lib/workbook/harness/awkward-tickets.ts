// The generated tickets are tidier than real ones: they come in order, and a plate always has one state and one make.
// A grader undoes that with these functions, wherever the tidiness would let a wrong answer pass.
import { Random } from "../data/random.js";
import type { TextRow } from "./rows.js";

/** The tickets in a random order, which is the same each time. */
export function shuffled(tickets: readonly TextRow[]): TextRow[] {
  const random = new Random(tickets.length, 0);
  const drawn = tickets.map((ticket) => ({ ticket, place: random.next() }));
  return drawn.sort((a, b) => a.place - b.place).map(({ ticket }) => ticket);
}

/** Changes some columns of every nth ticket. `change` also gets the ticket before that one. */
export function changeEvery(
  nth: number,
  tickets: readonly TextRow[],
  change: (ticket: TextRow, previous: TextRow) => TextRow,
): TextRow[] {
  return tickets.map((ticket, index) =>
    index > 0 && index % nth === 0 ? { ...ticket, ...change(ticket, tickets[index - 1]) } : ticket,
  );
}

/** Gives some vehicles the Plate ID of another one, as happens when two states issue the same plate. */
export function withSharedPlates(tickets: readonly TextRow[], state: string): TextRow[] {
  const ofState = tickets.filter((ticket) => ticket["Registration State"] === state);
  let shared = 0;
  return changeEvery(400, tickets, () => {
    const other = ofState[shared % ofState.length];
    shared++;
    // Every second one is from the same state, as when an owner moves a plate to a new car.
    const from = shared % 2 === 0 ? state : "NY";
    return { "Plate ID": other["Plate ID"], "Registration State": from };
  });
}
