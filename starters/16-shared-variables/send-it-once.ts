// The job counts the tickets of the plates on a watch list. Every task unpacks its own copy of the list, and then
// searches it from the start for every ticket.
//
// Give the same count, with under a kilobyte of values copied for the tasks, and no shuffle.
//
// Grade it with: npm run grade -- send-it-once

import type { RDD } from "shufflebook";

export function countWatched(plates: RDD<string>, watchList: string[]): Promise<number> {
  return plates.filter((plate, { watchList }) => watchList.includes(plate), { watchList }).count();
}
