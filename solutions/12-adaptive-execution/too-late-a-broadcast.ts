// The planner could not know how few cars the filter leaves, so it planned a sort-merge join. Adaptive execution found
// out, but only by running the shuffles. The hint says it in advance.

import { F, type DataFrame } from "shufflebook";

export function visitorsFromTexas(tickets: DataFrame): DataFrame {
  const texans = tickets.filter("`Registration State` = 'TX'").select("Plate ID", "Vehicle Make", "Street Name");
  return tickets.select("Plate ID").join(F.broadcast(texans), "Plate ID").groupBy("Vehicle Make").count();
}
