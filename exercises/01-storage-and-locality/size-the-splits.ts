// A job reads two CSV files of equal size on a cluster of 12 cores. With the default split size, data this small is
// read by two tasks, and ten cores do nothing.
//
// Return a value for spark.sql.files.maxPartitionBytes that gives every core two or three tasks, however large the data
// is. So no task may read over a twentieth of the tickets, and the job may have 37 tasks: 36 that read, and one that
// adds up.
//
// Grade it with: npm run grade -- size-the-splits

export function maxPartitionBytes(totalBytes: number, cores: number): number {
  const DEFAULT = 128 * 1024 * 1024;
  return Math.max(DEFAULT, Math.ceil(totalBytes / cores));
}
