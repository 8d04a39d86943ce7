// Each ticket gets one salt, and each fine gets every salt, so a ticket still meets exactly one copy of its state.
// There are several salts for each partition, because a hash would put some of just eight in the same one.

import { F, type DataFrame } from "shufflebook";

const SALTS = 32;

export function withFines(tickets: DataFrame, fines: DataFrame): DataFrame {
  const oneSalt = F.pmod(F.hash("Summons Number"), F.lit(SALTS));
  const everySalt = F.explode(F.array(...Array.from({ length: SALTS }, (_, salt) => F.lit(salt))));
  return tickets
    .select("Summons Number", "Registration State", oneSalt.alias("salt"))
    .join(fines.withColumn("salt", everySalt), ["Registration State", "salt"])
    .drop("salt");
}
