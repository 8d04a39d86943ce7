// treeAggregate takes the same three arguments. It shuffles the hundred subtotals into about ten partitions, the square
// root, and merges them there. The driver merges only those.

import type { RDD } from "shufflebook";

export function countByCode(codes: RDD<number>): Promise<number[]> {
  return codes.treeAggregate(
    new Array<number>(100).fill(0),
    (counts, code) => {
      counts[code]++;
      return counts;
    },
    (a, b) => a.map((count, code) => count + b[code]),
  );
}
