// The cars' rows may be too large to copy everywhere, but their keys are not. A ticket whose plate is not among them could
// never match, so dropping it at the scan changes nothing but the size of the shuffle. The cars are used twice, for their
// keys and in the join, so they are cached.

import { F, type DataFrame } from "shufflebook";

export async function withPennsylvaniaCars(tickets: DataFrame): Promise<DataFrame> {
  const cars = tickets
    .filter(F.col("Registration State").equalTo("PA"))
    .select("Plate ID", "Vehicle Make", "Vehicle Color")
    .cache();
  const plates = (await cars.select("Plate ID").distinct().collect()).map((row) => row["Plate ID"]);
  return tickets
    .select("Summons Number", "Plate ID")
    .filter(F.col("Plate ID").isin(plates))
    .join(cars.distinct(), "Plate ID");
}
