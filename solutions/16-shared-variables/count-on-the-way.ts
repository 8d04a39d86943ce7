// An accumulator counts the rejects while the one job writes the rest. It is in a transformation, which is exact here
// only because a single action runs it, in a single stage. Read it after that action, and run no second one.

import type { RDD } from "shufflebook";

export async function saveDated(years: RDD<number>, path: string): Promise<number> {
  const rejects = years.context.accumulator();
  const dated = years.filter(
    (year, { rejects }) => {
      if (year === 0) rejects.add(1);
      return year > 0;
    },
    { rejects },
  );
  await dated.saveAsTextFile(path);
  return rejects.value;
}
