// The job saves the tickets that have a model year, and reports how many it rejected. It reads the tickets once for
// each.
//
// Save the same lines and return the same number, with one scan and no cache.
//
// Grade it with: npm run grade -- count-on-the-way

import type { RDD } from "shufflebook";

export async function saveDated(years: RDD<number>, path: string): Promise<number> {
  await years.filter((year) => year > 0).saveAsTextFile(path);
  return years.filter((year) => year === 0).count();
}
