// The bytes divided by the tasks that you want is the size of a split. Each file ends in a split that is only partly
// full, so aim at two a core, and the odd ones still fit under three. For a very large table, the default is the better
// limit.

export function maxPartitionBytes(totalBytes: number, cores: number): number {
  const DEFAULT = 128 * 1024 * 1024;
  return Math.min(DEFAULT, Math.ceil(totalBytes / (2 * cores)));
}
