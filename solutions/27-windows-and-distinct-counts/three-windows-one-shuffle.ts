// A window needs each of its groups in one partition, and does not mind what else is there. Every group here lies
// within one plate, so a shuffle by the plate serves all three, and each window only sorts. The state is a common key
// too, but most tickets have the same one.

import { F, Window, type DataFrame } from "shufflebook";

const sameCarAnd = (column: string) => Window.partitionBy("Registration State", "Plate ID", column);

export function withRepeats(tickets: DataFrame): DataFrame {
  return tickets
    .repartition("Plate ID")
    .select(
      "Summons Number",
      F.count("*").over(sameCarAnd("Violation Code")).alias("sameCode"),
      F.count("*").over(sameCarAnd("Issue Date")).alias("sameDay"),
      F.row_number().over(sameCarAnd("Street Name").orderBy("Summons Number")).alias("nthOnStreet"),
    );
}
