// Each of the highest five is among the highest five of its own partition. So every partition sends five, and the
// driver chooses among those. numbers.top(5) does just this.

import type { RDD } from "shufflebook";

export async function latestFive(numbers: RDD<number>): Promise<number[]> {
  const nominees = numbers.mapPartitions((all) => all.sort((a, b) => b - a).slice(0, 5));
  return (await nominees.collect()).sort((a, b) => b - a).slice(0, 5);
}
