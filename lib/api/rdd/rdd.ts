import { isDeepStrictEqual } from "node:util";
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
 * JavaScript values in partitions. Nothing optimizes it: each step runs as it is written. A function runs in the executors
 * and cannot see variables from outside itself. Pass them in `values`, and take them from its last argument.
 */
export class RDD<T> extends RddActions<T> {
  /** @internal */
  constructor(host: RddHost, name: string, step: LineageStep, parents: readonly Lineage[] = []) {
    super(host, lineageOf(name, step, parents));
    host.local();
  }

  get context(): SparkContext {
    return this.host.context();
  }

  // Narrow transformations.

  /** `fn` may be async, and is then awaited for one value at a time. */
  map<U extends Inferred, Values extends object>(fn: Each<T, U | Promise<U>, Values>, values?: Values): RDD<U> {
    return this.narrow("map", { kind: "map", fn: ship("map", fn, values) });
  }

  flatMap<U extends Inferred, Values extends object>(
    fn: Each<T, Iterable<U> | Promise<Iterable<U>>, Values>,
    values?: Values,
  ): RDD<U> {
    return this.narrow("flatMap", { kind: "flatMap", fn: ship("flatMap", fn, values) });
  }

  filter<Values extends object>(fn: Each<T, unknown, Values>, values?: Values): RDD<T> {
    return this.narrow("filter", { kind: "filter", fn: ship("filter", fn, values) }, true);
  }

  /** Calls `fn` once for each partition. With `preservesPartitioning`, you promise that it leaves the keys as they are. */
  mapPartitions<U extends Inferred, Values extends object>(
    fn: Each<PartitionValues<T>, Many<U>, Values>,
    values?: Values,
    preservesPartitioning = false,
  ): RDD<U> {
    return this.narrow(
      "mapPartitions",
      { kind: "mapPartitions", fn: ship("mapPartitions", fn, values) },
      preservesPartitioning,
    );
  }

  mapPartitionsWithIndex<U extends Inferred, Values extends object>(
    fn: (index: number, values: PartitionValues<T>, context: TaskContext<Values>) => Many<U>,
    values?: Values,
    preservesPartitioning = false,
  ): RDD<U> {
    const name = "mapPartitionsWithIndex";
    return this.narrow(name, { kind: name, fn: ship(name, fn, values) }, preservesPartitioning);
  }

  /** One array for each partition. */
  glom(): RDD<T[]> {
    return this.narrow("glom", { kind: "glom" });
  }

  keyBy<K, Values extends object>(fn: Each<T, K, Values>, values?: Values): RDD<[K, T]> {
    return this.narrow("keyBy", { kind: "keyBy", fn: ship("keyBy", fn, values) });
  }

  keys<K, V>(this: Pairs<K, V>): RDD<K> {
    return this.narrow("keys", { kind: "keys" });
  }

  values<K, V>(this: Pairs<K, V>): RDD<V> {
    return this.narrow("values", { kind: "values" });
  }

  /** Unlike `map`, it cannot change a key, so a partitioner survives it. */
  mapValues<K, V, U, Values extends object>(
    this: Pairs<K, V>,
    fn: Each<V, U | Promise<U>, Values>,
    values?: Values,
  ): RDD<[K, U]> {
    return this.narrow("mapValues", { kind: "mapValues", fn: ship("mapValues", fn, values) }, true);
  }

  union<U>(other: RDD<U>): RDD<T | U> {
    return new RDD(this.host, "union", { kind: "union" }, this.with(other, "union"));
  }

  coalesce(numPartitions: number, shuffle = false): RDD<T> {
    const count = requirePartitionCount(numPartitions);
    return this.derive("coalesce", { kind: shuffle ? "repartition" : "coalesce", count });
  }

  // Wide transformations. Those by key shuffle only an RDD that is not yet partitioned as they need.

  repartition(numPartitions: number): RDD<T> {
    return this.derive("repartition", { kind: "repartition", count: requirePartitionCount(numPartitions) });
  }

  partitionBy<K, V>(this: Pairs<K, V>, numPartitions: number): RDD<[K, V]> {
    return this.byKey("partitionBy", requirePartitionCount(numPartitions));
  }

  /** Combines each key's values within every partition first, so that the shuffle carries one for each key and task. */
  reduceByKey<K, V, Values extends object>(
    this: Pairs<K, V>,
    fn: Combine<V, V, Values>,
    numPartitions?: number,
    values?: Values,
  ): RDD<[K, V]> {
    const fold: RddOperator = { kind: "foldByKey", fn: ship("reduceByKey", fn, values) };
    return this.byKey("reduceByKey", numPartitions, fold, [fold]);
  }

  /** Like `reduceByKey`, for a total of another type than the values. Each key starts from its own copy of `zero`. */
  aggregateByKey<K, V, Total, Values extends object>(
    this: Pairs<K, V>,
    zero: Total,
    add: Combine<Total, V, Values>,
    merge: Combine<Total, Total, Values>,
    numPartitions?: number,
    values?: Values,
  ): RDD<[K, Total]> {
    const name = "aggregateByKey";
    const before: RddOperator = {
      kind: "foldByKey",
      fn: ship(name, add, values),
      zero: serialized(zero, "the zero value"),
    };
    return this.byKey(name, numPartitions, { kind: "foldByKey", fn: ship(name, merge, values) }, [before]);
  }

  /** Shuffles every value, and holds each key's values in one array. */
  groupByKey<K, V>(this: Pairs<K, V>, numPartitions?: number): RDD<[K, V[]]> {
    return this.byKey("groupByKey", numPartitions, { kind: "groupByKey" });
  }

  /** For each key of either RDD, its values in this one and its values in the other. */
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, numPartitions?: number): RDD<[K, [V[], W[]]]> {
    const tags = [0, 1].map((side): RddOperator => ({ kind: "tag", side }));
    return this.byKey("cogroup", numPartitions, { kind: "cogroup" }, tags, this.with(other, "A join or cogroup"));
  }

  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, numPartitions?: number): RDD<[K, [V, W]]> {
    return this.cogroup(other, numPartitions).pairedUp("join", "inner");
  }

  leftOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, numPartitions?: number): RDD<[K, [V, W | null]]> {
    return this.cogroup(other, numPartitions).pairedUp("leftOuterJoin", "left");
  }

  sortByKey<K, V>(this: Pairs<K, V>, ascending = true, numPartitions?: number): RDD<[K, V]> {
    return this.derive("sortByKey", { kind: "sortByKey", ascending, count: optionalCount(numPartitions) });
  }

  /** A key is a string, a number, a date or an array of those. */
  sortBy<Values extends object>(
    key: Each<T, unknown, Values>,
    ascending = true,
    numPartitions?: number,
    values?: Values,
  ): RDD<T> {
    const keyed = this.narrow<[unknown, T]>("sortBy", { kind: "keyBy", fn: ship("sortBy", key, values) });
    return keyed.sortByKey(ascending, numPartitions).values();
  }

  // Keeping values for later jobs.

  /** In memory only, unlike a DataFrame's cache. It belongs to this very RDD: an equal one made afresh does not find it. */
  cache(): this {
    return this.persist();
  }

  persist(storageLevel: StorageLevel | StorageLevelName = StorageLevel.MEMORY_ONLY): this {
    const level = levelOf(storageLevel);
    if (this.lineage.level && !isDeepStrictEqual(level, this.lineage.level))
      throw new SparkError("_LEGACY_ERROR_TEMP_3012", "This RDD has a storage level already. Call unpersist() first.");
    if (level !== StorageLevel.NONE) this.lineage.level = level;
    return this;
  }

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
