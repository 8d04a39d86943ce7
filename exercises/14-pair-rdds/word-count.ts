// Count how often each word appears in the street names. The answer is right, and every word crosses the shuffle to get
// it.
//
// Give the same [word, count] pairs, shuffling at most a third as many records as there are tickets.
//
// Grade it with: npm run grade -- word-count

import type { RDD } from "shufflebook";

export function countWords(streets: RDD<string>): RDD<[string, number]> {
  return streets
    .flatMap((street) => street.split(" "))
    .map((word) => [word, 1])
    .groupByKey()
    .mapValues((ones) => ones.length);
}
