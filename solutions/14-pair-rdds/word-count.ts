// reduceByKey adds up each partition's ones before the shuffle, so a word crosses it once for each partition, however
// often it appears.

import type { RDD } from "shufflebook";

export function countWords(streets: RDD<string>): RDD<[string, number]> {
  return streets
    .flatMap((street) => street.split(" "))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b);
}
