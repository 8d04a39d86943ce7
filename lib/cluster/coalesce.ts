import { evenRuns } from "../plan/partitioning.js";
import type { Partition } from "./task.js";

/** Java's `Random`, as far as Spark's coalescer uses it. */
function javaRandom(seed: bigint): (below: number) => number {
  let state = seed ^ 0x5deece66dn;
  return (below) => {
    state = BigInt.asUintN(48, state * 0x5deece66dn + 11n);
    const draw = Number(state >> 17n);
    return (below & (below - 1)) === 0 ? Math.floor((draw * below) / 2 ** 31) : draw % below;
  };
}

/** Whether Spark would know where the partition's data lies when it forms the groups. */
function isLocated(partition: Partition): boolean {
  if (partition.kind === "parts") return partition.parts.some((part) => isLocated(part.partition));
  if (partition.kind === "join") return partition.sides.flat().some(isLocated);
  return (partition.kind === "shuffle" || partition.kind === "stored") && partition.isLocated;
}

/** How far out of balance Spark lets the groups get for the sake of locality, as a share of the partitions. */
const BALANCE_SLACK = 0.1;

/** Spark's grouping by location, on one host: each group starts from a random partition, and the rest go to the emptiest. */
function dealt(partitions: readonly Partition[], count: number): Partition[][] {
  const random = javaRandom(7919n);
  const located = partitions.filter(isLocated);
  const left = new Set(partitions);
  const groups = Array.from({ length: count }, (_, index) =>
    [located[index === 0 ? 0 : random(located.length)]].filter((first) => left.delete(first)),
  );
  const spare = [...new Set([...located, ...partitions])].filter((partition) => left.has(partition));
  for (const group of groups)
    if (group.length === 0) group.push(...spare.splice(0, 1).filter((first) => left.delete(first)));

  const slack = Math.floor(BALANCE_SLACK * partitions.length);
  for (const partition of left) {
    const [a, b] = [groups[random(count)], groups[random(count)]];
    const byChance = a.length < b.length ? a : b;
    const emptiest = groups.reduce((best, group) => (group.length < best.length ? group : best));
    (!isLocated(partition) || byChance.length + slack <= emptiest.length ? byChance : emptiest).push(partition);
  }
  return groups;
}

/**
 * Each task takes several of its child's partitions. No row moves, and there are never more tasks than before. Partitions of files
 * go in runs of neighbours. Those of a finished shuffle or a cache are grouped by where they lie, which does not keep their order.
 */
export function coalesced(partitions: readonly Partition[], wanted: number): Partition[] {
  // The plan above counts on the one partition that coalesce(1) promises, even over no input.
  const count = Math.max(Math.min(wanted, partitions.length), wanted === 1 ? 1 : 0);
  const groups = partitions.some(isLocated)
    ? dealt(partitions, count)
    : evenRuns(partitions.length, count).map(({ start, end }) => partitions.slice(start, end));
  return groups.map((group, index) => ({
    index,
    kind: "parts",
    parts: group.map((partition) => ({ child: 0, partition })),
  }));
}
