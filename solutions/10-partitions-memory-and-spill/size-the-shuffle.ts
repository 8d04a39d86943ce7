// Divide the data by the target to get the fewest partitions that are small enough. Then round up, never down, to a
// whole number of waves.

export function shufflePartitions(dataBytes: number, targetBytes: number, cores: number): number {
  const waves = Math.ceil(dataBytes / targetBytes / cores);
  return waves * cores;
}
