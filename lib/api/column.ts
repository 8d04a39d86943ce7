import { requireShallowExpression } from "../plan/limits.js";
import { parseColumnName } from "../plan/sql/column-name.js";
import { parseType } from "../plan/sql/ddl.js";
import type { Syntax } from "../plan/syntax.js";
import { syntaxText } from "../plan/text/expression-text.js";
import { SparkError } from "../values/errors.js";
import { fromScalar, typeOfScalar, type Scalar } from "../values/javascript.js";
import { requireText, shown } from "./arguments.js";
import type { WindowSpec } from "./window.js";

/** A column, or the name of one. */
export type ColumnOrName = Column | string;
/** A column, or a constant. A string here is text, not a name. */
export type ColumnOrValue = Column | Scalar;

export function valueSyntax(value: ColumnOrValue): Syntax {
  if (value instanceof Column) return value.syntax;
  const type = value === undefined ? undefined : typeOfScalar(value);
  if (type) return { kind: "literal", type, value: fromScalar(value, type, () => "A constant") };
  throw new SparkError(
    "UNSUPPORTED_FEATURE.LITERAL_TYPE",
    `${shown(value)} cannot be a constant. Use a string, number, bigint, boolean, Date, null or an array of one of those.`,
  );
}

export function columnSyntax(column: ColumnOrName): Syntax {
  if (column instanceof Column) return column.syntax;
  if (typeof column === "string") return parseColumnName(column);
  throw new SparkError(
    "NOT_COLUMN_OR_STR",
    `Expected a column or its name, not ${shown(column)}. For a constant, use F.lit().`,
  );
}

export const callOf = (name: string, args: readonly Syntax[], distinct?: boolean): Column =>
  new Column({ kind: "call", name, args, distinct });

/** An expression over a DataFrame's columns. Its operators have the names they have in Spark's Java API. */
export class Column {
  /** @internal */
  readonly syntax: Syntax;

  /** @internal */
  constructor(syntax: Syntax) {
    requireShallowExpression(syntax);
    this.syntax = syntax;
  }

  equalTo(other: ColumnOrValue): Column {
    return this.apply("=", other);
  }
  notEqual(other: ColumnOrValue): Column {
    return this.apply("=", other).apply("not");
  }
  /** Like `equalTo`, but null equals null, and the result is never null. */
  eqNullSafe(other: ColumnOrValue): Column {
    return this.apply("<=>", other);
  }
  gt(other: ColumnOrValue): Column {
    return this.apply(">", other);
  }
  geq(other: ColumnOrValue): Column {
    return this.apply(">=", other);
  }
  lt(other: ColumnOrValue): Column {
    return this.apply("<", other);
  }
  leq(other: ColumnOrValue): Column {
    return this.apply("<=", other);
  }
  between(low: ColumnOrValue, high: ColumnOrValue): Column {
    return this.geq(low).and(this.leq(high));
  }

  and(other: ColumnOrValue): Column {
    return this.apply("and", other);
  }
  or(other: ColumnOrValue): Column {
    return this.apply("or", other);
  }

  plus(other: ColumnOrValue): Column {
    return this.apply("+", other);
  }
  minus(other: ColumnOrValue): Column {
    return this.apply("-", other);
  }
  multiply(other: ColumnOrValue): Column {
    return this.apply("*", other);
  }
  divide(other: ColumnOrValue): Column {
    return this.apply("/", other);
  }
  mod(other: ColumnOrValue): Column {
    return this.apply("%", other);
  }

  isNull(): Column {
    return this.apply("isnull");
  }
  isNotNull(): Column {
    return this.apply("isnotnull");
  }
  isNaN(): Column {
    return this.apply("isnan");
  }

  /** Takes the values one by one, or as an array or a Set. */
  isin(...values: (ColumnOrValue | readonly ColumnOrValue[] | ReadonlySet<ColumnOrValue>)[]): Column {
    const list = values.flatMap((value) =>
      typeof value === "object" && value && Symbol.iterator in value ? [...value] : [value],
    );
    return callOf("in", [this.syntax, ...list.map(valueSyntax)]);
  }

  like(pattern: string): Column {
    return this.apply("like", pattern);
  }
  ilike(pattern: string): Column {
    return this.apply("ilike", pattern);
  }
  rlike(pattern: string): Column {
    return this.apply("rlike", pattern);
  }
  contains(part: ColumnOrValue): Column {
    return this.apply("contains", part);
  }
  startsWith(prefix: ColumnOrValue): Column {
    return this.apply("startswith", prefix);
  }
  endsWith(suffix: ColumnOrValue): Column {
    return this.apply("endswith", suffix);
  }
  /** Positions count from 1. */
  substr(position: Column | number, length: Column | number): Column {
    return this.apply("substr", position, length);
  }

  /** Adds a branch to `F.when`. */
  when(condition: Column, value: ColumnOrValue): Column {
    return callOf("when", [...this.openBranches("when"), valueSyntax(condition), valueSyntax(value)]);
  }
  otherwise(value: ColumnOrValue): Column {
    return callOf("when", [...this.openBranches("otherwise"), valueSyntax(value)]);
  }

  cast(type: string): Column {
    return this.castTo(type, "cast");
  }
  /** Like `cast`, but a value that cannot be converted becomes null. */
  try_cast(type: string): Column {
    return this.castTo(type, "try");
  }

  /** The element of an array, counting from 0. */
  getItem(index: Column | number): Column {
    return this.apply("[]", index);
  }

  /** Computes a rank, an offset or an aggregate for each row, over its window. */
  over(window: WindowSpec): Column {
    if (Array.isArray(window?.syntax?.orders))
      return new Column({ kind: "window", child: this.syntax, ...window.syntax });
    throw new SparkError(
      "NOT_WINDOWSPEC",
      `over() needs a window such as Window.partitionBy("state"), not ${shown(window)}.`,
    );
  }

  /** Several names are for `posexplode`, which gives two columns. */
  alias(name: string, ...more: string[]): Column {
    const [first, ...rest] = [name, ...more].map((each) => requireText(each, "An alias"));
    return new Column({ kind: "alias", child: this.syntax, name: first, ...(rest.length > 0 && { more: rest }) });
  }
  as(name: string): Column {
    return this.alias(name);
  }

  asc(): Column {
    return this.ordered(true, true);
  }
  asc_nulls_first(): Column {
    return this.ordered(true, true);
  }
  asc_nulls_last(): Column {
    return this.ordered(true, false);
  }
  desc(): Column {
    return this.ordered(false, false);
  }
  desc_nulls_first(): Column {
    return this.ordered(false, true);
  }
  desc_nulls_last(): Column {
    return this.ordered(false, false);
  }

  toString(): string {
    return `Column<${syntaxText(this.syntax)}>`;
  }

  /** JavaScript has no operator overloading, so `column > 5` would quietly be false. */
  valueOf(): never {
    throw new SparkError(
      "CANNOT_CONVERT_COLUMN_INTO_BOOL",
      "A column cannot be used with > or +. Use its methods, such as gt() and plus().",
    );
  }

  private apply(name: string, ...others: ColumnOrValue[]): Column {
    return callOf(name, [this.syntax, ...others.map(valueSyntax)]);
  }

  private castTo(type: string, form: "cast" | "try"): Column {
    return new Column({ kind: "cast", child: this.syntax, type: parseType(requireText(type, "A type")), form });
  }

  private ordered(ascending: boolean, nullsFirst: boolean): Column {
    return new Column({ kind: "order", child: this.syntax, ascending, nullsFirst });
  }

  private openBranches(method: string): readonly Syntax[] {
    const { syntax } = this;
    if (syntax.kind === "call" && syntax.name === "when" && syntax.args.length % 2 === 0) return syntax.args;
    throw new SparkError(
      "INVALID_WHEN_USAGE",
      `${method}() can only follow F.when(), and nothing can follow otherwise().`,
    );
  }
}
