// For each make, this finds the number of tickets and the furthest that one of its cars was parked from the curb. It
// does so in a loop at the driver.
//
// Return the same rows, and bring the driver no more rows than the answer has.
//
// Grade it with: npm run grade -- leave-the-rows-there

import type { DataFrame, Row } from "shufflebook";

export async function worstParking(tickets: DataFrame): Promise<Row[]> {
  const makes = new Map<string, Row>();
  for (const ticket of await tickets.collect()) {
    const make = ticket["Vehicle Make"];
    const { count, feet } = makes.get(make) ?? { count: 0, feet: 0 };
    makes.set(make, { make, count: count + 1, feet: Math.max(feet, Number(ticket["Feet From Curb"])) });
  }
  return [...makes.values()];
}
