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

export type GroupedData = Grouping<DataFrame>;

/** Columns one by one, or in an array. */
type Columns<T = ColumnOrName> = (T | readonly T[])[];

/** The second argument of a function run by `mapInArquero`, along with the values passed beside it. */
export interface ArqueroContext {
  readonly aq: typeof import("arquero");
  readonly op: typeof import("arquero").op;
  readonly partitionId: number;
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

  /** The rows as objects. The optimizer cannot see past it, so select and filter first. */
  get rdd(): RDD<Row> {
    return (this.ownRdd ??= new RDD(this.host, "rdd", { kind: "dataFrame", query: this.query }));
  }

  /** This DataFrame's own column of that name. */
  col(name: string): Column {
    return new Column(parseColumnName(requireText(name, "A column's name"), this.query.id));
  }

  // Narrow transformations: each partition is worked on alone.

  select(...columns: Columns): DataFrame {
    return this.derive({ kind: "select", columns: columns.flat().map(columnSyntax) });
  }

  selectExpr(...expressions: Columns<string>): DataFrame {
    return this.select(expressions.flat().map(expr));
  }

  /** A string is a SQL expression. */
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

  where(condition: Column | string): DataFrame {
    return this.filter(condition);
  }

  withColumn(name: string, column: Column): DataFrame {
    if (!(column instanceof Column))
      throw new SparkError("NOT_COLUMN", `withColumn() needs a column, not ${shown(column)}. Use F.col() or F.lit().`);
    return this.derive({ kind: "withColumn", name: requireText(name, "A column's name"), column: column.syntax });
  }

  withColumnRenamed(existing: string, name: string): DataFrame {
    return this.derive({
      kind: "rename",
      from: requireText(existing, "The old name"),
      to: requireText(name, "The new name"),
    });
  }

  /** Renames all the columns. */
  toDF(...names: Columns<string>): DataFrame {
    return this.derive({ kind: "toDF", names: names.flat().map((name) => requireText(name, "A column's name")) });
  }

  drop(...columns: Columns): DataFrame {
    return this.derive({
      kind: "drop",
      columns: columns.flat().map((column) => (typeof column === "string" ? column : columnSyntax(column))),
    });
  }

  /** Lets columns be named as `alias.column`. */
  alias(name: string): DataFrame {
    return this.derive({ kind: "alias", name: requireText(name, "An alias") });
  }

  /** Matches columns by position, and keeps duplicates. */
  union(other: DataFrame): DataFrame {
    return this.united(other, "position");
  }

  unionByName(other: DataFrame, allowMissingColumns = false): DataFrame {
    return this.united(other, allowMissingColumns ? "name or null" : "name");
  }

  sortWithinPartitions(...orders: Columns): DataFrame {
    return this.sorted(orders, false);
  }

  /** Keeps each row with the chance `fraction`, so the count is only about that share. */
  sample(fraction: number, seed?: number | bigint): DataFrame;
  sample(withReplacement: boolean, fraction: number, seed?: number | bigint): DataFrame;
  sample(options: SampleOptions): DataFrame;
  sample(...args: unknown[]): DataFrame {
    return this.derive({ kind: "sample", ...samplingOf(args) });
  }

  /** Makes fewer partitions by having each task read several. It also narrows all the work before it in its stage. */
  coalesce(numPartitions: number): DataFrame {
    return this.derive({ kind: "repartition", count: requirePartitionCount(numPartitions), shuffle: false });
  }

  /**
   * Runs `fn` in the executors, on each partition that has rows, as an Arquero table. It must return a table with the
   * columns of `schema`. It cannot see variables from outside itself: pass what it needs in `values`.
   */
  mapInArquero<Values extends object = object>(
    fn: ArqueroFunction<Values>,
    schema: string,
    values?: Values,
  ): DataFrame {
    const fields = parseSchema(requireText(schema, "A schema"));
    const example = (name: string): string => `mapInArquero((table, { ${name} }) => ..., schema, { ${name} })`;
    return this.derive({ kind: "mapInArquero", fn: shipFunction(fn, { ...values }, example, ["aq", "op"]), fields });
  }

  // Wide transformations: rows may have to move between partitions.

  groupBy(...keys: Columns): GroupedData {
    return new Grouping(keys.flat().map(columnSyntax), (step) => this.derive(step));
  }

  /** Aggregates all the rows as one group. */
  agg(...aggregates: Aggregates): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  /** `how` is inner, left, right, full, semi, anti or cross. Joining on names keeps one copy of those columns. */
  join(other: DataFrame, on?: JoinOn, how = "inner"): DataFrame {
    const children = [this.query, DataFrame.queryOf(other, "A join")];
    return new DataFrame(this.host, { kind: "join", children, type: joinTypeNamed(how), on: joinCondition(on) });
  }

  crossJoin(other: DataFrame): DataFrame {
    return this.join(other, undefined, "cross");
  }

  /** Asks the next join for a strategy: broadcast, merge, shuffle_hash or shuffle_replicate_nl. */
  hint(name: string): DataFrame {
    const hint = hintNamed(name);
    return hint ? this.derive({ kind: "hint", hint }) : this;
  }

  distinct(): DataFrame {
    return this.derive({ kind: "deduplicate" });
  }

  /** Keeps one row for each value of the named columns, or of all of them. */
  dropDuplicates(...names: Columns<string>): DataFrame {
    if (names.length === 0) return this.distinct();
    return this.derive({
      kind: "deduplicate",
      names: names.flat().map((name) => requireText(name, "A column's name")),
    });
  }

  orderBy(...orders: Columns): DataFrame {
    return this.sorted(orders, true);
  }

  sort(...orders: Columns): DataFrame {
    return this.sorted(orders, true);
  }

  limit(count: number): DataFrame {
    return this.derive({ kind: "limit", count: requireLimit(count) });
  }

  /** Shuffles by the hash of the keys, or evenly if there are none. Without a number, `spark.sql.shuffle.partitions` is used. */
  repartition(numPartitionsOrKey: number | ColumnOrName, ...keys: Columns): DataFrame {
    if (typeof numPartitionsOrKey !== "number" || keys.flat().length > 0)
      return this.repartitioned(numPartitionsOrKey, keys, false);
    return this.derive({ kind: "repartition", count: requirePartitionCount(numPartitionsOrKey), shuffle: true });
  }

  /** Shuffles into ranges of the keys, found by sampling. */
  repartitionByRange(numPartitionsOrKey: number | ColumnOrName, ...keys: Columns): DataFrame {
    return this.repartitioned(numPartitionsOrKey, keys, true);
  }

  // Keeping rows for later jobs.

  /** Marks the rows to be kept by the executors when they are next computed, in memory or else on disk. It runs nothing itself. */
  cache(): this {
    return this.persist();
  }

  persist(storageLevel: StorageLevel | StorageLevelName = StorageLevel.MEMORY_AND_DISK_DESER): this {
    const level = levelOf(storageLevel);
    if (level !== StorageLevel.NONE) this.backend.persist(this.query, level);
    return this;
  }

  unpersist(): this {
    this.backend.unpersist(this.query);
    return this;
  }

  /** `StorageLevel.NONE` unless a DataFrame with this plan is cached. */
  async storageLevel(): Promise<StorageLevel> {
    return (await this.backend.storageLevel(this.query)) ?? StorageLevel.NONE;
  }

  /** Saves the rows in the checkpoint folder, and gives a DataFrame that starts from there, without this one's plan. */
  async checkpoint(eager = true): Promise<DataFrame> {
    return new DataFrame(this.host, await this.backend.checkpoint(this.query, { isEager: eager, isLocal: false }));
  }

  /** Like `checkpoint`, but the executors keep the rows, so they are lost if one of those is. */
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
