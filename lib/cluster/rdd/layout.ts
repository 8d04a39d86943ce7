import type { Lineage } from "../../plan/rdd.js";

/** How an RDD is partitioned. */
export interface Layout {
  readonly count: number;
  /** Each pair is known to be in the partition that its key hashes to. */
  readonly isHashed: boolean;
}

/** Spark's default partitioner: a parent's own if that has enough partitions, so that it need not move. */
function countByKey({ count, usualCount }: Lineage & { kind: "byKey" }, parents: readonly Layout[]): number {
  const most = (layouts: readonly Layout[]): number => Math.max(0, ...layouts.map((layout) => layout.count));
  const [hashed, usual] = [most(parents.filter(({ isHashed }) => isHashed)), usualCount ?? most(parents)];
  return count ?? (hashed > 0 && (hashed * 10 > most(parents) || hashed >= usual) ? hashed : Math.max(1, usual));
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
      return { count: parents.reduce((sum, { count }) => sum + count, 0), isHashed: false };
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

/** In Spark's manner: the partition count in brackets, and a step to the right at each shuffle. What an RDD is made from is shown once. */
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
