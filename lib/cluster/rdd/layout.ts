import type { Lineage } from "../../plan/rdd.js";
import { sumOf } from "../../values/sum.js";

/** How an RDD is partitioned. */
export interface Layout {
  readonly count: number;
  /** Whether each pair is known to be in the partition that its key hashes to. */
  readonly isHashed: boolean;
}

/**
 * Spark's default partitioner: a parent's own, if that has enough partitions, so that the parent need not be shuffled.
 */
function countByKey({ count, usualCount }: Lineage & { kind: "byKey" }, parents: readonly Layout[]): number {
  const most = (layouts: readonly Layout[]): number => Math.max(0, ...layouts.map((layout) => layout.count));
  if (count !== undefined) return count;
  const hashed = most(parents.filter(({ isHashed }) => isHashed));
  const usual = usualCount ?? most(parents);
  const isEnough = hashed > 0 && (hashed * 10 > most(parents) || hashed >= usual);
  return isEnough ? hashed : Math.max(1, usual);
}

const isPlaced = (parent: Layout, { count }: Layout): boolean => parent.isHashed && parent.count === count;

/** The layout of an RDD that has parents. */
export function layoutOver(lineage: Lineage, parents: readonly Layout[]): Layout {
  const [first] = parents;
  switch (lineage.kind) {
    case "byKey":
      return { count: countByKey(lineage, parents), isHashed: true };
    case "union":
      if (parents.every((parent) => isPlaced(parent, first))) return first;
      return { count: sumOf(parents, ({ count }) => count), isHashed: false };
    case "coalesce":
      return { count: Math.min(first.count, lineage.count), isHashed: false };
    case "repartition":
    case "sortByKey":
      return { count: lineage.count ?? Math.max(1, first.count), isHashed: false };
    default:
      return {
        count: first.count,
        isHashed: first.isHashed && lineage.kind === "narrow" && !!lineage.keepsPartitioner,
      };
  }
}

export function needsShuffle({ kind }: Lineage, own: Layout, parent: Layout): boolean {
  return kind === "repartition" || kind === "sortByKey" || (kind === "byKey" && !isPlaced(parent, own));
}

/**
 * The lineage as Spark's `toDebugString` draws it: each stage's partition count in brackets, and an indent at each
 * shuffle. An RDD that is used twice shows its parents only once.
 */
export function debugText(root: Lineage, layoutOf: (lineage: Lineage) => Layout | undefined): string {
  const shown = new Set<Lineage>();
  function stage(lineage: Lineage): string[] {
    const count = `(${layoutOf(lineage)?.count ?? "?"})`;
    const [head, ...rest] = steps(lineage);
    return [`${count} ${head}`, ...rest.map((line) => ` ${line}`)];
  }
  function steps(lineage: Lineage): string[] {
    const own = layoutOf(lineage);
    // A loop that uses each round twice would otherwise double the text every round.
    const parents = shown.has(lineage) ? [] : lineage.parents;
    shown.add(lineage);
    const below = parents.flatMap((parent, index) => {
      const theirs = layoutOf(parent);
      if (!own || !theirs || !needsShuffle(lineage, own, theirs))
        return steps(parent).map((line, at) => (at === 0 ? `|  ${line}` : line));
      const margin = index === lineage.parents.length - 1 ? "  " : "| ";
      return stage(parent).map((line, at) => `${at === 0 ? "+-" : margin}${line}`);
    });
    return [`${lineage.name}[${lineage.id}]${lineage.level ? " [cached]" : ""}`, ...below];
  }
  return stage(root).join("\n");
}
