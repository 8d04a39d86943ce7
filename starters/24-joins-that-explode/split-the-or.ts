// An entry of the watch list names a plate, an officer or both, and has null for what it does not name. This gives one
// row for each pair of an entry and a ticket that it matches. Two tickets may well give equal rows.
//
// Return the same rows, with joins that try no more pairs of rows than there are tickets.
//
// Grade it with: npm run grade -- split-the-or

import { F, type DataFrame } from "shufflebook";

export function watched(tickets: DataFrame, watchList: DataFrame): DataFrame {
  const samePlate = F.col("Plate ID").equalTo(F.col("plate"));
  const sameOfficer = F.col("Issuer Code").equalTo(F.col("officer"));
  return tickets.join(watchList, samePlate.or(sameOfficer)).select("entry", "Registration State");
}
