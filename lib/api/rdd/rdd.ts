import { isDeepStrictEqual } from "#platform";
import type { Lineage, LineageStep, RddJoinType, RddOperator } from "../../plan/rdd.js";
import { SparkError } from "../../values/errors.js";
import { requirePartitionCount, shown } from "../arguments.js";
import { serialized } from "../shared-variables.js";
import type { SparkContext } from "../spark-context.js";
import { levelOf, StorageLevel, type StorageLevelName } from "../storage-level.js";
import { lineageOf, RddActions, type Combine, type PartitionValues } from "./actions.js";
import { ship, type RddHost, type TaskContext } from "./host.js";

type Each<T, U, Values> = (value: T, context: TaskContext<Values>) => U;
type Many<U> = Iterable<U> | AsyncIterable<U> | Promise<Iterable<U>>;
type Pairs<K, V> = RDD<readonly [K, V]> | RDD<[K, V]>;

/** Lets `[word, 1]` be taken for a pair, where TypeScript would see an array of any length. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- any value that is not null
type Inferred = [unknown, unknown] | {} | null | undefined;

const optionalCount = (count: number | undefined): number | undefined =>
  count === undefined ? undefined : requirePartitionCount(count);

/**
 * JavaScript values in partitions. Nothing optimizes it: each step runs as it is written. A function runs in the
 * executors and cannot see variables from outside itself. Pass them in `values`, and take them from its last argument.
 */
export class RDD<T> extends RddActions<T> {
  /** @internal */
  constructor(host: RddHost, name: string, step: LineageStep, parents: readonly Lineage[] = []) {
    super(host, lineageOf(name, step, parents));
    host.local();
  }

  /** The SparkContext that it belongs to, which makes broadcasts and accumulators. */
  get context(): SparkContext {
    return this.host.context();
  }

  // Narrow transformations.

  /**
   * Turns each value into another with `f`, which may be async. Lazy, with no shuffle, but a partitioner is forgotten.
   */
  map<U extends Inferred, Values extends object>(f: Each<T, U | Promise<U>, Values>, values?: Values): RDD<U> {
    return this.narrow("map", { kind: "map", fn: ship("map", f, values) });
  }

  /** Turns each value into any number of values. Lazy, with no shuffle, but a partitioner is forgotten. */
  flatMap<U extends Inferred, Values extends object>(
    f: Each<T, Iterable<U> | Promise<Iterable<U>>, Values>,
    values?: Values,
  ): RDD<U> {
    return this.narrow("flatMap", { kind: "flatMap", fn: ship("flatMap", f, values) });
  }

  /**
   * Keeps the values for which `f` gives true. Lazy, with no shuffle. It runs where it is written, so write it early.
   */
  filter<Values extends object>(f: Each<T, unknown, Values>, values?: Values): RDD<T> {
    return this.narrow("filter", { kind: "filter", fn: ship("filter", f, values) }, true);
  }

  /**
   * Calls `f` once for each partition, so that costly set-up is done once. Lazy, with no shuffle. With
   * `preservesPartitioning`, you promise that it leaves the keys as they are.
   */
  mapPartitions<U extends Inferred, Values extends object>(
    f: Each<PartitionValues<T>, Many<U>, Values>,
    values?: Values,
    preservesPartitioning = false,
  ): RDD<U> {
    return this.narrow(
      "mapPartitions",
      { kind: "mapPartitions", fn: ship("mapPartitions", f, values) },
      preservesPartitioning,
    );
  }

  /** Like `mapPartitions`, and `f` gets the partition's number first. */
  mapPartitionsWithIndex<U extends Inferred, Values extends object>(
    f: (index: number, values: PartitionValues<T>, context: TaskContext<Values>) => Many<U>,
    values?: Values,
    preservesPartitioning = false,
  ): RDD<U> {
    const name = "mapPartitionsWithIndex";
    return this.narrow(name, { kind: name, fn: ship(name, f, values) }, preservesPartitioning);
  }

  /** Makes each partition one array, which shows where the values are. Lazy, with no shuffle. */
  glom(): RDD<T[]> {
    return this.narrow("glom", { kind: "glom" });
  }

  /** Makes each value a pair, `[f(value), value]`. Lazy, with no shuffle. */
  keyBy<K, Values extends object>(f: Each<T, K, Values>, values?: Values): RDD<[K, T]> {
    return this.narrow("keyBy", { kind: "keyBy", fn: ship("keyBy", f, values) });
  }

  /** The key of each pair, repeats included. Lazy, with no shuffle. */
  keys<K, V>(this: Pairs<K, V>): RDD<K> {
    return this.narrow("keys", { kind: "keys" });
  }

  /** The value of each pair. Lazy, with no shuffle. */
  values<K, V>(this: Pairs<K, V>): RDD<V> {
    return this.narrow("values", { kind: "values" });
  }

  /** Changes the value of each pair. Lazy. Unlike `map`, it cannot change a key, so a partitioner survives it. */
  mapValues<K, V, U, Values extends object>(
    this: Pairs<K, V>,
    f: Each<V, U | Promise<U>, Values>,
    values?: Values,
  ): RDD<[K, U]> {
    return this.narrow("mapValues", { kind: "mapValues", fn: ship("mapValues", f, values) }, true);
  }

  /** The values of both, duplicates included. Lazy, with no shuffle. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return new RDD(this.host, "union", { kind: "union" }, this.with(other, "union"));
  }

  /** Makes fewer partitions by having each task read several. Lazy. With `shuffle`, it is `repartition`. */
  coalesce(numPartitions: number, shuffle = false): RDD<T> {
    const count = requirePartitionCount(numPartitions);
    return this.derive("coalesce", { kind: shuffle ? "repartition" : "coalesce", count });
  }

  // Wide transformations. Those by key shuffle only an RDD that is not yet partitioned as they need.

  /** Shuffles every value, to spread them evenly over this many partitions. Lazy. */
  repartition(numPartitions: number): RDD<T> {
    return this.derive("repartition", { kind: "repartition", count: requirePartitionCount(numPartitions) });
  }

  /** Shuffles pairs by the hash of their keys. Lazy. Later steps by key into as many partitions need no shuffle. */
  partitionBy<K, V>(this: Pairs<K, V>, numPartitions: number): RDD<[K, V]> {
    return this.byKey("partitionBy", requirePartitionCount(numPartitions));
  }

  /**
   * Combines each key's values with `func`. Lazy. It does so within each partition first, so that the shuffle carries
   * one value for each key and task.
   */
  reduceByKey<K, V, Values extends object>(
    this: Pairs<K, V>,
    func: Combine<V, V, Values>,
    numPartitions?: number,
    values?: Values,
  ): RDD<[K, V]> {
    const fold: RddOperator = { kind: "foldByKey", fn: ship("reduceByKey", func, values) };
    return this.byKey("reduceByKey", numPartitions, fold, [fold]);
  }

  /**
   * Like `reduceByKey`, for a total of another type than the values. Each task adds a key's values to a copy of
   * `zeroValue` with `seqFunc`, and after the shuffle `combFunc` merges those totals.
   */
  aggregateByKey<K, V, Total, Values extends object>(
    this: Pairs<K, V>,
    zeroValue: Total,
    seqFunc: Combine<Total, V, Values>,
    combFunc: Combine<Total, Total, Values>,
    numPartitions?: number,
    values?: Values,
  ): RDD<[K, Total]> {
    const name = "aggregateByKey";
    const before: RddOperator = {
      kind: "foldByKey",
      fn: ship(name, seqFunc, values),
      zero: serialized(zeroValue, "the zero value"),
    };
    return this.byKey(name, numPartitions, { kind: "foldByKey", fn: ship(name, combFunc, values) }, [before]);
  }

  /** Gathers each key's values in one array. Lazy. It shuffles every value, so for a total use `reduceByKey`. */
  groupByKey<K, V>(this: Pairs<K, V>, numPartitions?: number): RDD<[K, V[]]> {
    return this.byKey("groupByKey", numPartitions, { kind: "groupByKey" });
  }

  /**
   * For each key of either RDD, its values in this one and in the other. Lazy. It shuffles each side that is not
   * partitioned yet.
   */
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, numPartitions?: number): RDD<[K, [V[], W[]]]> {
    const tags = [0, 1].map((side): RddOperator => ({ kind: "tag", side }));
    return this.byKey("cogroup", numPartitions, { kind: "cogroup" }, tags, this.with(other, "A join or cogroup"));
  }

  /**
   * A pair `[key, [value, otherValue]]` for each match of keys. Lazy. It shuffles each side that is not partitioned
   * yet.
   */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, numPartitions?: number): RDD<[K, [V, W]]> {
    return this.cogroup(other, numPartitions).pairedUp("join", "inner");
  }

  /** Like `join`, but a pair with no match in `other` is kept, with null for the other value. */
  leftOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, numPartitions?: number): RDD<[K, [V, W | null]]> {
    return this.cogroup(other, numPartitions).pairedUp("leftOuterJoin", "left");
  }

  /** Sorts pairs by key. Lazy. It samples the keys first, then shuffles every pair by range. */
  sortByKey<K, V>(this: Pairs<K, V>, ascending = true, numPartitions?: number): RDD<[K, V]> {
    return this.derive("sortByKey", { kind: "sortByKey", ascending, count: optionalCount(numPartitions) });
  }

  /**
   * Sorts by `keyfunc`, which gives a string, a number, a date or an array of those. Lazy. It samples, then shuffles
   * every value.
   */
  sortBy<Values extends object>(
    keyfunc: Each<T, unknown, Values>,
    ascending = true,
    numPartitions?: number,
    values?: Values,
  ): RDD<T> {
    const keyed = this.narrow<[unknown, T]>("sortBy", { kind: "keyBy", fn: ship("sortBy", keyfunc, values) });
    return keyed.sortByKey(ascending, numPartitions).values();
  }

  // Keeping values for later jobs.

  /**
   * Marks the values to be kept, in memory only. Lazy. The cache belongs to this very RDD: an equal one does not find
   * it.
   */
  cache(): this {
    return this.persist();
  }

  /** Like `cache`, at a level such as `StorageLevel.MEMORY_AND_DISK`. Lazy: the next action fills it. */
  persist(storageLevel: StorageLevel | StorageLevelName = StorageLevel.MEMORY_ONLY): this {
    const level = levelOf(storageLevel);
    if (this.lineage.level && !isDeepStrictEqual(level, this.lineage.level))
      throw new SparkError("_LEGACY_ERROR_TEMP_3012", "This RDD has a storage level already. Call unpersist() first.");
    if (level !== StorageLevel.NONE) this.lineage.level = level;
    return this;
  }

  /** Drops the cached values. The RDD still works, and is computed afresh. */
  unpersist(): this {
    this.lineage.level = undefined;
    this.host.local().rdds.unpersist(this.lineage);
    return this;
  }

  /** What a notebook prints for a cell that ends in an RDD. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return "RDD (await its collect() or take() to see its values)";
  }

  private derive<U>(name: string, step: LineageStep): RDD<U> {
    return new RDD(this.host, name, step, [this.lineage]);
  }

  private narrow<U>(name: string, operator: RddOperator, keepsPartitioner = false): RDD<U> {
    return this.derive(name, { kind: "narrow", operator, keepsPartitioner });
  }

  private pairedUp<U>(name: string, type: RddJoinType): RDD<U> {
    return this.narrow(name, { kind: "pairUp", type }, true);
  }

  private byKey<U>(
    name: string,
    count?: number,
    after?: RddOperator,
    before?: readonly RddOperator[],
    parents = [this.lineage],
  ): RDD<U> {
    const step: LineageStep = {
      kind: "byKey",
      count: optionalCount(count),
      usualCount: this.host.usualCount(),
      before,
      after,
    };
    return new RDD(this.host, name, step, parents);
  }

  private with(other: unknown, user: string): Lineage[] {
    if (other instanceof RDD) return [this.lineage, other.lineage];
    throw new SparkError("NOT_RDD", `${user} needs an RDD, not ${shown(other)}.`);
  }
}
