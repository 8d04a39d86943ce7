// A car is a plate and a state. For each ticket, this finds how many tickets its car has for the same violation, how
// many on the same day, and which of its car's tickets on that street it is. Each window shuffles every ticket.
//
// Return the same rows with one shuffle, and with no task after it getting over a third of the tickets.
//
// Grade it with: npm run grade -- three-windows-one-shuffle

import { F, Window, type DataFrame } from "shufflebook";

const sameCarAnd = (column: string) => Window.partitionBy("Registration State", "Plate ID", column);

export function withRepeats(tickets: DataFrame): DataFrame {
  return tickets.select(
    "Summons Number",
    F.count("*").over(sameCarAnd("Violation Code")).alias("sameCode"),
    F.count("*").over(sameCarAnd("Issue Date")).alias("sameDay"),
    F.row_number().over(sameCarAnd("Street Name").orderBy("Summons Number")).alias("nthOnStreet"),
  );
}
