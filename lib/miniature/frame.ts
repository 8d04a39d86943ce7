// A lazy dataframe. A transformation only adds a step to a tree, which is the plan. `run` walks the tree from its
// leaves up, and each step turns its children's partitions into its own. There is no optimizer: every step runs.
import { escape, type ColumnTable } from "arquero";
import { sumOf } from "../values/sum.js";
import { asPartitions, requireCount } from "./tables.js";
import { broadcastJoin, coalesce, concat, joinPairwise, readBlocks, writeBlocks, type Row } from "./techniques.js";

/** What one run cost. */
export interface Counters {
  /** The rows that scans read. A filled cache spares them. */
  rowsRead: number;
  /** The rows that went through a shuffle. */
  rowsShuffled: number;
  /** The rows of a broadcast side, counted once for each partition that got a copy. */
  rowsBroadcast: number;
}

/** The result of one run, and what it cost. */
export interface Run extends Counters {
  /** One Arquero table for each partition. */
  partitions: ColumnTable[];
  /** The rows shuffled and the rows broadcast, together. */
  rowsMoved: number;
}

/** The promise that every row is in the partition that `partitionOf(its keys, count)` names. */
interface Hashing {
  readonly keys: readonly string[];
  readonly count: number;
}

interface Step {
  /** The step's line in the plan. */
  readonly label: string;
  readonly children: readonly MiniFrame[];
  /** Absent when nothing is known about where the rows are. */
  readonly hashing?: Hashing;
  readonly isShuffle?: boolean;
  /** Makes this step's partitions from those of each child. */
  compute(inputs: ColumnTable[][], counters: Counters): ColumnTable[];
}

const rowsIn = (partitions: ColumnTable[]): number => sumOf(partitions, (table) => table.numRows());

const isSameList = (a: readonly string[], b: readonly string[]): boolean => JSON.stringify(a) === JSON.stringify(b);

function keyList(on: string | readonly string[]): string[] {
  const keys = [on].flat();
  if (keys.length > 0 && keys.every((key) => typeof key === "string")) return keys;
  throw new TypeError("Name at least one key column, as a string.");
}

function requireFrame(other: MiniFrame): void {
  if (!(other instanceof MiniFrame)) throw new TypeError("The other side of a join must be a MiniFrame.");
}

/** A partitioned dataframe over plain Arquero tables, in which every row that moves is counted. */
export class MiniFrame {
  private isCached = false;
  private cachedPartitions?: ColumnTable[];

  private constructor(private readonly step: Step) {}

  /** A frame with exactly these partitions. The plan calls it `name`. */
  static fromPartitions(tables: readonly ColumnTable[], name = "tables"): MiniFrame {
    const partitions = asPartitions(tables);
    return MiniFrame.scan(`Scan ${name}`, () => partitions);
  }

  /** Keeps the rows that pass. No row changes its partition, so a hashing still holds. */
  filter(test: (row: Row) => boolean, description = "<function>"): MiniFrame {
    return new MiniFrame({
      label: `Filter ${description}`,
      children: [this],
      hashing: this.step.hashing,
      compute: ([partitions]) => partitions.map((table) => table.filter(escape(test)).reify()),
    });
  }

  /** Applies any Arquero verbs to each partition. They might change a key, so a hashing is forgotten. */
  mapInArquero(change: (table: ColumnTable) => ColumnTable): MiniFrame {
    return new MiniFrame({
      label: "MapInArquero",
      children: [this],
      compute: ([partitions]) => asPartitions(partitions.map((table) => change(table))),
    });
  }

  /** Shuffles the rows into `count` partitions by the hash of their keys, unless they are known to be there already. */
  repartition(count: number, ...keys: string[]): MiniFrame {
    requireCount(count);
    const hashing = { keys: keyList(keys), count };
    if (this.partitionsHashedBy(hashing.keys) === count) return this;
    return new MiniFrame({
      label: `Exchange hashpartitioning(${keys.join(", ")}, ${count})`,
      children: [this],
      hashing,
      isShuffle: true,
      compute([partitions], counters) {
        counters.rowsShuffled += rowsIn(partitions);
        return readBlocks(writeBlocks(partitions, hashing.keys, count));
      },
    });
  }

  /** Merges neighbouring partitions into at most `count`, with no shuffle. */
  coalesce(count: number): MiniFrame {
    requireCount(count);
    return new MiniFrame({
      label: `Coalesce ${count}`,
      children: [this],
      compute: ([partitions]) => coalesce(partitions, count),
    });
  }

  /** An inner join that copies all of `small` to each partition of this frame. */
  broadcastJoin(small: MiniFrame, on: string | readonly string[]): MiniFrame {
    requireFrame(small);
    const keys = keyList(on);
    const gathered = new MiniFrame({
      label: "BroadcastExchange",
      children: [small.withoutNulls(keys)],
      compute: ([partitions]) => partitions,
    });
    return new MiniFrame({
      label: `BroadcastHashJoin [${keys.join(", ")}], Inner, BuildRight`,
      children: [this.withoutNulls(keys), gathered],
      hashing: this.step.hashing,
      compute([large, copied], counters) {
        counters.rowsBroadcast += rowsIn(copied) * large.length;
        return broadcastJoin(large, copied, keys);
      },
    });
  }

  /** An inner join that shuffles each side unless it is hashed by the keys already, into the right count. */
  join(other: MiniFrame, on: string | readonly string[], shufflePartitions = 200): MiniFrame {
    requireFrame(other);
    requireCount(shufflePartitions);
    const keys = keyList(on);
    const sides = [this, other];
    // The order of the keys changes their hash, so follow the order that a side is hashed in already.
    const orders = sides.map((side) => side.step.hashing?.keys ?? []);
    const hashKeys = orders.find((order) => isSameList(order.toSorted(), keys.toSorted())) ?? keys;
    // As in Spark, the stored side with the most partitions sets the count. A fresh shuffle can only raise the default.
    const countOf = (side: MiniFrame): number => side.partitionsHashedBy(hashKeys);
    const storedCount = Math.max(0, ...sides.filter((side) => !side.step.isShuffle).map(countOf));
    const count = storedCount || Math.max(shufflePartitions, ...sides.map(countOf));
    return new MiniFrame({
      label: `ShuffledHashJoin [${keys.join(", ")}], Inner`,
      children: sides.map((side) => {
        const matchable = side.withoutNulls(keys);
        return countOf(side) === count ? matchable : matchable.repartition(count, ...hashKeys);
      }),
      hashing: { keys: hashKeys, count },
      compute: ([left, right]) => joinPairwise(left, right, keys),
    });
  }

  /** Runs now, and stores the rows in buckets. Bucketing is a shuffle's first half, kept along with its hashing. */
  bucketBy(count: number, ...keys: string[]): MiniFrame {
    requireCount(count);
    const hashing = { keys: keyList(keys), count };
    const files = writeBlocks(this.run().partitions, hashing.keys, count);
    const label = `Scan Bucketed: true, ${count} buckets by ${keys.join(", ")}`;
    return MiniFrame.scan(label, () => readBlocks(files), hashing);
  }

  /** Asks the next run to keep this frame's partitions, so that later runs skip every step below it. */
  cache(): this {
    this.isCached = true;
    return this;
  }

  /** Drops the cache. */
  unpersist(): this {
    this.isCached = false;
    this.cachedPartitions = undefined;
    return this;
  }

  /** The action: computes the partitions, and counts the rows that were read and moved on the way. */
  run(): Run {
    const counters: Counters = { rowsRead: 0, rowsShuffled: 0, rowsBroadcast: 0 };
    const partitions = [...this.evaluate(counters)];
    return { partitions, ...counters, rowsMoved: counters.rowsShuffled + counters.rowsBroadcast };
  }

  /** Runs, and gives all the rows as one table. */
  toArquero(): ColumnTable {
    return concat(this.run().partitions);
  }

  /** Prints the plan. Read it from the bottom up, as you would Spark's. */
  explain(): void {
    console.log(this.explainString());
  }

  /** The plan as text. */
  explainString(): string {
    return ["== Physical Plan ==", ...this.planLines()].join("\n");
  }

  private static scan(label: string, read: () => ColumnTable[], hashing?: Hashing): MiniFrame {
    return new MiniFrame({
      label,
      children: [],
      hashing,
      compute(_, counters) {
        const partitions = read();
        counters.rowsRead += rowsIn(partitions);
        return partitions;
      },
    });
  }

  private evaluate(counters: Counters): ColumnTable[] {
    if (this.cachedPartitions) return this.cachedPartitions;
    const inputs = this.step.children.map((child) => child.evaluate(counters));
    const partitions = this.step.compute(inputs, counters);
    if (this.isCached) this.cachedPartitions = partitions;
    return partitions;
  }

  /** A null key matches nothing, so a join drops those rows before it pays to move them. */
  private withoutNulls(keys: readonly string[]): MiniFrame {
    const isPresent = (value: unknown): boolean => value !== null && value !== undefined;
    const description = keys.map((key) => `isnotnull(${key})`).join(" AND ");
    return this.filter((row) => keys.every((key) => isPresent(row[key])), description);
  }

  /** The number of partitions if the rows are hashed by just these keys, in this order, and otherwise 0. */
  private partitionsHashedBy(keys: readonly string[]): number {
    const { hashing } = this.step;
    return hashing && isSameList(hashing.keys, keys) ? hashing.count : 0;
  }

  private planLines(): string[] {
    const { label, children } = this.step;
    const branches = children.flatMap((child, index) => branch(child.planLines(), index === children.length - 1));
    const lines = [label, ...branches];
    return this.isCached ? ["InMemoryTableScan", ...branch(lines, true)] : lines;
  }
}

/** Hangs a child's lines under its parent's, as Spark draws a tree. */
function branch([first, ...rest]: string[], isLast: boolean): string[] {
  const connector = isLast ? "+- " : ":- ";
  const indent = isLast ? "   " : ":  ";
  return [connector + first, ...rest.map((line) => indent + line)];
}
