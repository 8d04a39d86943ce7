// The five highest summons numbers, highest first. The job sorts every ticket to find them.
//
// Give the same five with no shuffle.
//
// Grade it with: npm run grade -- top-without-a-sort

import type { RDD } from "shufflebook";

export async function latestFive(numbers: RDD<number>): Promise<number[]> {
  return numbers.sortBy((number) => number, false).take(5);
}
