// This counts the tickets of each violation code in an array. The RDD has 100 partitions, and each sends the driver an
// array of its own.
//
// Give the same counts, with at most 12 subtotals reaching the driver and at most 200 records shuffled.
//
// Grade it with: npm run grade -- merge-in-a-tree

import type { RDD } from "shufflebook";

export function countByCode(codes: RDD<number>): Promise<number[]> {
  return codes.aggregate(
    new Array<number>(100).fill(0),
    (counts, code) => {
      counts[code]++;
      return counts;
    },
    (a, b) => a.map((count, code) => count + b[code]),
  );
}
