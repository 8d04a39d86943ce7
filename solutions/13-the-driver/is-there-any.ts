// count has to visit every row, where isEmpty stops at the first that it finds. For the type that no ticket has, both
// read everything: only a yes can come early.

import { F, type DataFrame } from "shufflebook";

export async function hasPlateType(tickets: DataFrame, type: string): Promise<boolean> {
  const ofType = tickets.filter(F.col("Plate Type").equalTo(type));
  return !(await ofType.isEmpty());
}
