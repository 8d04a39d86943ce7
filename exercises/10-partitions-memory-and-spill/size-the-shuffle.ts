// A job shuffles all its data, on a cluster of 6 cores. It uses the default number of partitions, whatever the size of
// the data.
//
// Return the smallest value for spark.sql.shuffle.partitions that keeps the average partition within the target and
// leaves no core idle in the last wave.
//
// Grade it with: npm run grade -- size-the-shuffle

export function shufflePartitions(dataBytes: number, targetBytes: number, cores: number): number {
  const DEFAULT = 200;
  return Math.max(DEFAULT, Math.ceil(dataBytes / targetBytes), cores);
}
