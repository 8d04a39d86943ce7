// A groupBy finds the same totals with no skew, since each task boils its rows down first. The totals are tiny, so they
// are broadcast back and no ticket moves. That reads the tickets twice, which is far cheaper than one task reading most
// of them.

import { F, type DataFrame } from "shufflebook";

export function withStateTotals(tickets: DataFrame): DataFrame {
  const totals = tickets.groupBy("Registration State").count();
  return tickets.select("Summons Number", "Registration State").join(F.broadcast(totals), "Registration State");
}
