// One task a state gives New York's task most of the table. Ranges of the state and then of a unique column cut New
// York into several tasks, and let the small states share one. Each of the seven cuts adds a file at most.

import { F, type DataFrame } from "shufflebook";

const STATE = "Registration State";

export async function saveByState(tickets: DataFrame, path: string): Promise<void> {
  const nearby = tickets.filter(F.col(STATE).isin("NY", "NJ", "PA", "CT", "MA")).select("Summons Number", STATE);
  await nearby.repartitionByRange(8, STATE, "Summons Number").write.partitionBy(STATE).parquet(path);
}
