// To build a Bloom filter, Spark runs the small side's filter a second time, and it will not do that for a LIKE pattern,
// which it takes to be costly. A comparison says the same, and looks both cheap and selective.

import type { DataFrame } from "shufflebook";

export function finesOfSuspects(fines: DataFrame, vehicles: DataFrame): DataFrame {
  const suspects = vehicles.filter("substr(plate, 2, 1) = 'X'");
  return fines.join(suspects, "vehicle_key").select("summons", "plate");
}
