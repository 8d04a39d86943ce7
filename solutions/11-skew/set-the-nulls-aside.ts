// Every null hashes to the same partition, and a left join may not drop them. But a null matches nothing, so its result
// is known without the join. Those tickets go round it, and unionByName fills their owner with null.

import { F, type DataFrame } from "shufflebook";

export function withOwners(tickets: DataFrame, houses: DataFrame): DataFrame {
  const parked = tickets.select("Summons Number", "House Number");
  const hasHouse = F.col("House Number").isNotNull();
  return parked
    .filter(hasHouse)
    .join(houses, "House Number", "left")
    .unionByName(parked.filter(F.not(hasHouse)), true);
}
