import type { UnaryStep } from "../plan/query.js";
import type { Syntax } from "../plan/syntax.js";
import { SparkError } from "../values/errors.js";
import { Column, columnSyntax } from "./column.js";
import { count } from "./functions.js";

/** Aggregate columns, or one object that maps a column's name to a function's: `{ fine: "avg" }`. */
export type Aggregates = Column[] | [Readonly<Record<string, string>>];

function aggregateSyntax(given: Column | Readonly<Record<string, string>>): Syntax[] {
  if (given instanceof Column) return [given.syntax];
  if (typeof given !== "object" || given === null)
    throw new SparkError("NOT_COLUMN", 'agg() takes columns such as F.sum("fine").');
  if (Array.isArray(given)) return given.flatMap(aggregateSyntax);
  return Object.entries(given).map(([column, name]) => ({
    kind: "call",
    name: name.toLowerCase().replace(/^mean$/, "avg"),
    args: [columnSyntax(column)],
  }));
}

/** The result of `groupBy`, waiting to be told what to compute. `Frame` is always DataFrame. */
export class Grouping<Frame> {
  /** @internal */
  constructor(
    private readonly keys: readonly Syntax[],
    private readonly derive: (step: UnaryStep) => Frame,
  ) {}

  agg(...aggregates: Aggregates): Frame {
    if (aggregates.length === 0) throw new SparkError("CANNOT_BE_EMPTY", "agg() needs at least one aggregate.");
    return this.derive({ kind: "aggregate", keys: this.keys, aggregates: aggregates.flatMap(aggregateSyntax) });
  }

  count(): Frame {
    return this.agg(count("*").alias("count"));
  }

  // With no names, each of these takes every numeric column.
  sum(...names: string[]): Frame {
    return this.summary("sum", names);
  }
  avg(...names: string[]): Frame {
    return this.summary("avg", names);
  }
  mean(...names: string[]): Frame {
    return this.summary("avg", names);
  }
  min(...names: string[]): Frame {
    return this.summary("min", names);
  }
  max(...names: string[]): Frame {
    return this.summary("max", names);
  }

  private summary(name: string, names: readonly string[]): Frame {
    return this.derive({ kind: "summary", keys: this.keys, name, columns: names.map(columnSyntax) });
  }
}
