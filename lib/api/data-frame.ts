import type { ColumnTable } from "arquero";
import type { Query, QueryStep, UnaryStep, UnionMatch } from "../plan/query.js";
import { parseColumnName } from "../plan/sql/column-name.js";
import { parseSchema } from "../plan/sql/ddl.js";
import { SparkError } from "../values/errors.js";
import { requirePartitionCount, requireText, shown } from "./arguments.js";
import { Column, columnSyntax, type ColumnOrName } from "./column.js";
import { FrameActions, requireLimit } from "./frame-actions.js";
import { expr } from "./functions.js";
import { Grouping, type Aggregates } from "./grouped-data.js";
import { hintNamed, joinCondition, joinTypeNamed, type JoinOn } from "./join-arguments.js";
import type { RddHost } from "./rdd/host.js";
import { RDD } from "./rdd/rdd.js";
import type { Row } from "./results.js";
import { samplingOf, type SampleOptions } from "./sample-arguments.js";
import { shipFunction } from "./ship-function.js";
import { levelOf, StorageLevel, type StorageLevelName } from "./storage-level.js";

/** The result of `groupBy`, waiting to be told what to compute. */
export type GroupedData = Grouping<DataFrame>;

/** Columns one by one, or in an array. */
type Columns<T = ColumnOrName> = (T | readonly T[])[];

/** The second argument of a function run by `mapInArquero`, along with the values passed beside it. */
export interface ArqueroContext {
  /** The Arquero library, since the function cannot use the notebook's imports. */
  readonly aq: typeof import("arquero");
  /** Arquero's operations, such as `op.count()`. */
  readonly op: typeof import("arquero").op;
  /** The number of the partition that this task works on, from 0. */
  readonly partitionId: number;
  /** 0, unless the task is being tried again. */
  readonly attemptNumber: number;
}

export type ArqueroFunction<Values> = (
  /** A table, or for a generator function the partition's tables one by one. */
  input: ColumnTable & AsyncIterable<ColumnTable>,
  context: ArqueroContext & Values,
) => ColumnTable | Promise<ColumnTable> | Iterable<ColumnTable> | AsyncIterable<ColumnTable>;

/**
 * A recipe for a table. Transformations return a longer recipe at once and do no work. Methods that return a promise
 * need the engine, and it is they that report a mistake such as an unknown column.
 */
export class DataFrame extends FrameActions {
  private ownRdd?: RDD<Row>;

  /** @internal */
  constructor(
    private readonly host: RddHost,
    step: QueryStep,
  ) {
    super(host.backend, step);
  }

  /** The rows as an RDD of objects. The optimizer cannot see past it, so select and filter first. */
  get rdd(): RDD<Row> {
    this.ownRdd ??= new RDD(this.host, "rdd", { kind: "dataFrame", query: this.query });
    return this.ownRdd;
  }

  /** This DataFrame's own column of that name, which tells the two sides of a join apart. */
  col(colName: string): Column {
    return new Column(parseColumnName(requireText(colName, "A column's name"), this.query.id));
  }

  // Narrow transformations: each partition is worked on alone.

  /** Keeps or computes these columns. Lazy. Columns that nothing uses are not read from Parquet, nor shuffled. */
  select(...cols: Columns): DataFrame {
    return this.derive({ kind: "select", columns: cols.flat().map(columnSyntax) });
  }

  /** Like `select`, with SQL expressions such as "fine * 2 AS doubled". Lazy. */
  selectExpr(...exprs: Columns<string>): DataFrame {
    return this.select(exprs.flat().map(expr));
  }

  /**
   * Keeps the rows for which a condition, a column or SQL, is true. Lazy, with no shuffle, and pushed towards the scan.
   */
  filter(condition: Column | string): DataFrame {
    if (typeof condition !== "string" && !(condition instanceof Column)) {
      const advice =
        'Write F.col("state").equalTo("NY") or "state = \'NY\'": JavaScript\'s own operators do not work on columns';
      throw new SparkError("NOT_COLUMN_OR_STR", `A filter needs a column or SQL, not ${shown(condition)}. ${advice}.`);
    }
    return this.derive({
      kind: "filter",
      condition: (typeof condition === "string" ? expr(condition) : condition).syntax,
    });
  }

  /** Keeps the rows for which a condition is true: the same as `filter`. Lazy, with no shuffle. */
  where(condition: Column | string): DataFrame {
    return this.filter(condition);
  }

  /** Adds a column, or replaces the one of that name. Lazy, with no shuffle unless `col` has a window. */
  withColumn(colName: string, col: Column): DataFrame {
    if (!(col instanceof Column))
      throw new SparkError("NOT_COLUMN", `withColumn() needs a column, not ${shown(col)}. Use F.col() or F.lit().`);
    return this.derive({ kind: "withColumn", name: requireText(colName, "A column's name"), column: col.syntax });
  }

  /** Renames a column, and does nothing if there is none of that name. Lazy, with no shuffle. */
  withColumnRenamed(existing: string, newName: string): DataFrame {
    return this.derive({
      kind: "rename",
      from: requireText(existing, "The old name"),
      to: requireText(newName, "The new name"),
    });
  }

  /** Renames all the columns, in order. Lazy, with no shuffle. */
  toDF(...cols: Columns<string>): DataFrame {
    return this.derive({ kind: "toDF", names: cols.flat().map((name) => requireText(name, "A column's name")) });
  }

  /** Leaves out these columns, passing over any name that is not there. Lazy, with no shuffle. */
  drop(...cols: Columns): DataFrame {
    return this.derive({
      kind: "drop",
      columns: cols.flat().map((column) => (typeof column === "string" ? column : columnSyntax(column))),
    });
  }

  /** Names the DataFrame, so that its columns can be named as `alias.column`, as in a self-join. */
  alias(alias: string): DataFrame {
    return this.derive({ kind: "alias", name: requireText(alias, "An alias") });
  }

  /** The rows of both, with columns matched by position and duplicates kept. Lazy, with no shuffle. */
  union(other: DataFrame): DataFrame {
    return this.united(other, "position");
  }

  /** Like `union`, with columns matched by name. With `allowMissingColumns`, a side that lacks one gets nulls. */
  unionByName(other: DataFrame, allowMissingColumns = false): DataFrame {
    return this.united(other, allowMissingColumns ? "name or null" : "name");
  }

  /** Sorts each partition by itself. Lazy, with no shuffle. Before a Parquet write, it lets later reads skip more. */
  sortWithinPartitions(...cols: Columns): DataFrame {
    return this.sorted(cols, false);
  }

  /**
   * Keeps each row with the chance `fraction`, so the count is only about that share. Lazy; every row is still read.
   */
  sample(fraction: number, seed?: number | bigint): DataFrame;
  /** Like `sample(fraction)`. With replacement a row may come several times, and `fraction` may be over 1. */
  sample(withReplacement: boolean, fraction: number, seed?: number | bigint): DataFrame;
  /** Like `sample(fraction)`, with the arguments by name: `{ fraction, withReplacement, seed }`. */
  sample(options: SampleOptions): DataFrame;
  sample(...args: unknown[]): DataFrame {
    return this.derive({ kind: "sample", ...samplingOf(args) });
  }

  /**
   * Makes fewer partitions with no shuffle, by having each task read several. It also narrows the work before it in its
   * stage.
   */
  coalesce(numPartitions: number): DataFrame {
    return this.derive({ kind: "repartition", count: requirePartitionCount(numPartitions), shuffle: false });
  }

  /**
   * Runs `func` in the executors, on each partition that has rows, as an Arquero table. It must return a table with the
   * columns of `schema`. It cannot see variables from outside itself: pass what it needs in `values`.
   */
  mapInArquero<Values extends object = object>(
    func: ArqueroFunction<Values>,
    schema: string,
    values?: Values,
  ): DataFrame {
    const fields = parseSchema(requireText(schema, "A schema"));
    const example = (name: string): string => `mapInArquero((table, { ${name} }) => ..., schema, { ${name} })`;
    return this.derive({ kind: "mapInArquero", fn: shipFunction(func, { ...values }, example, ["aq", "op"]), fields });
  }

  // Wide transformations: rows may have to move between partitions.

  /**
   * Groups the rows for `agg` or `count`. Lazy. It shuffles partial totals, unless the rows are partitioned by these
   * keys.
   */
  groupBy(...cols: Columns): GroupedData {
    return new Grouping(cols.flat().map(columnSyntax), (step) => this.derive(step));
  }

  /** Aggregates all the rows as one group, giving one row. Lazy. */
  agg(...exprs: Aggregates): DataFrame {
    return this.groupBy().agg(...exprs);
  }

  /**
   * Joins two DataFrames. Lazy. Both are shuffled, unless one is broadcast or is partitioned by the keys already. `how`
   * is inner, left, right, full, semi, anti or cross. Joining on names keeps one copy of those columns.
   */
  join(other: DataFrame, on?: JoinOn, how = "inner"): DataFrame {
    const children = [this.query, DataFrame.queryOf(other, "A join")];
    return new DataFrame(this.host, { kind: "join", children, type: joinTypeNamed(how), on: joinCondition(on) });
  }

  /** Pairs every row with every row of `other`, so the result has the product of their counts. Lazy. */
  crossJoin(other: DataFrame): DataFrame {
    return this.join(other, undefined, "cross");
  }

  /** Asks the next join for a strategy: broadcast, merge, shuffle_hash or shuffle_replicate_nl. */
  hint(name: string): DataFrame {
    const hint = hintNamed(name);
    return hint ? this.derive({ kind: "hint", hint }) : this;
  }

  /** Keeps one of each set of equal rows. Lazy. It is a `groupBy` on every column, with that shuffle. */
  distinct(): DataFrame {
    return this.derive({ kind: "deduplicate" });
  }

  /** Keeps any one row for each value of the named columns, or of all of them. Lazy. It shuffles by those columns. */
  dropDuplicates(...subset: Columns<string>): DataFrame {
    if (subset.length === 0) return this.distinct();
    return this.derive({
      kind: "deduplicate",
      names: subset.flat().map((name) => requireText(name, "A column's name")),
    });
  }

  /**
   * Sorts all the rows. Lazy. It samples the keys, then shuffles by range; with a `limit` after it, each task keeps
   * only its top rows.
   */
  orderBy(...cols: Columns): DataFrame {
    return this.sorted(cols, true);
  }

  /** Sorts all the rows: the same as `orderBy`, with the same sample and shuffle. Lazy. */
  sort(...cols: Columns): DataFrame {
    return this.sorted(cols, true);
  }

  /** Keeps at most `num` rows. Lazy. If more steps follow, it gathers those rows into one partition. */
  limit(num: number): DataFrame {
    return this.derive({ kind: "limit", count: requireLimit(num) });
  }

  /**
   * Shuffles every row, by the hash of the keys or evenly if there are none. Lazy. Without a number, the partitions are
   * `spark.sql.shuffle.partitions`, which adaptive execution may merge.
   */
  repartition(numPartitionsOrCol: number | ColumnOrName, ...cols: Columns): DataFrame {
    if (typeof numPartitionsOrCol !== "number" || cols.flat().length > 0)
      return this.repartitioned(numPartitionsOrCol, cols, false);
    return this.derive({ kind: "repartition", count: requirePartitionCount(numPartitionsOrCol), shuffle: true });
  }

  /** Shuffles every row into ranges of the keys, which it finds by sampling them first. Lazy. */
  repartitionByRange(numPartitionsOrCol: number | ColumnOrName, ...cols: Columns): DataFrame {
    return this.repartitioned(numPartitionsOrCol, cols, true);
  }

  // Keeping rows for later jobs.

  /**
   * Marks the rows to be kept by the executors when they are next computed, in memory or else on disk. It runs nothing
   * itself.
   */
  cache(): this {
    return this.persist();
  }

  /** Like `cache`, at a level such as `StorageLevel.DISK_ONLY`. Lazy: the next action fills it. */
  persist(storageLevel: StorageLevel | StorageLevelName = StorageLevel.MEMORY_AND_DISK_DESER): this {
    const level = levelOf(storageLevel);
    if (level !== StorageLevel.NONE) this.backend.persist(this.query, level);
    return this;
  }

  /** Drops the cached rows. The DataFrame still works, and is computed afresh. */
  unpersist(): this {
    this.backend.unpersist(this.query);
    return this;
  }

  /** The level at which a DataFrame with this plan is cached, or else `StorageLevel.NONE`. */
  async storageLevel(): Promise<StorageLevel> {
    return (await this.backend.storageLevel(this.query)) ?? StorageLevel.NONE;
  }

  /**
   * Saves the rows in the checkpoint folder, and gives a DataFrame that starts from there. If `eager`, it runs a job
   * now.
   */
  async checkpoint(eager = true): Promise<DataFrame> {
    return new DataFrame(this.host, await this.backend.checkpoint(this.query, { isEager: eager, isLocal: false }));
  }

  /** Like `checkpoint`, but the executors keep the rows, so they are lost if an executor is. */
  async localCheckpoint(eager = true): Promise<DataFrame> {
    return new DataFrame(this.host, await this.backend.checkpoint(this.query, { isEager: eager, isLocal: true }));
  }

  private derive(step: UnaryStep): DataFrame {
    return new DataFrame(this.host, { ...step, child: this.query });
  }

  private static queryOf(other: DataFrame, user: string): Query {
    if (other instanceof DataFrame) return other.query;
    throw new SparkError("NOT_DATAFRAME", `${user} needs a DataFrame, not ${shown(other)}.`);
  }

  private united(other: DataFrame, match: UnionMatch): DataFrame {
    return new DataFrame(this.host, {
      kind: "union",
      children: [this.query, DataFrame.queryOf(other, "A union")],
      match,
    });
  }

  private sorted(orders: Columns, global: boolean): DataFrame {
    if (orders.flat().length === 0) throw new SparkError("CANNOT_BE_EMPTY", "A sort needs at least one column.");
    return this.derive({ kind: "sort", orders: orders.flat().map(columnSyntax), global });
  }

  private repartitioned(first: number | ColumnOrName, rest: Columns, byRange: boolean): DataFrame {
    const keys = (typeof first === "number" ? rest : [first, ...rest]).flat();
    if (keys.some((key) => typeof key === "number")) {
      throw new SparkError("NOT_COLUMN_OR_STR", 'The number of partitions goes first, as in repartition(8, "state").');
    }
    if (keys.length === 0) throw new SparkError("CANNOT_BE_EMPTY", "A repartition by range needs at least one column.");
    const count = typeof first === "number" ? requirePartitionCount(first) : undefined;
    return this.derive({ kind: "repartitionBy", count, keys: keys.map(columnSyntax), byRange });
  }
}
