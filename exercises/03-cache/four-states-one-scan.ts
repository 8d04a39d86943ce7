// Four states each want their own tickets, in a folder with the state's name. The job writes the four folders, and
// reads all the tickets four times to do it.
//
// Write the same four folders, reading the tickets once.
//
// Grade it with: npm run grade -- four-states-one-scan

import { F, type DataFrame } from "shufflebook";

const STATES = ["NY", "NJ", "CT", "AZ"];

export async function exportStates(tickets: DataFrame, path: string): Promise<void> {
  for (const state of STATES) {
    const own = tickets.filter(F.col("Registration State").equalTo(state));
    await own.write.option("header", true).csv(`${path}/${state}`);
  }
}
