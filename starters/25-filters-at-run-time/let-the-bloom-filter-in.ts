// A witness saw only the second letter of a plate, an X. `vehicles` has the columns vehicle_key and plate, and `fines` has
// summons and vehicle_key. Bloom filters are switched on for scans of any size, and yet every fine is shuffled.
//
// Give the same rows, shuffling at most a fifth as many records as there are fines. The vehicles stand for a table that is
// too large to broadcast, so nothing may be.
//
// Grade it with: npm run grade -- let-the-bloom-filter-in

import type { DataFrame } from "shufflebook";

export function finesOfSuspects(fines: DataFrame, vehicles: DataFrame): DataFrame {
  const suspects = vehicles.filter("plate LIKE '_X%'");
  return fines.join(suspects, "vehicle_key").select("summons", "plate");
}
