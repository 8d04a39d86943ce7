import { makeCall } from "../../functions/call.js";
import { isDeterministic } from "../../functions/registry.js";
import {
  alias,
  distinctExpressions,
  hasAggregate,
  operands,
  references,
  sameExpression,
  substitute,
  toAttribute,
  unaliased,
  type Expression,
  type Named,
} from "../../plan/expression.js";
import { project, type LogicalPlan } from "../../plan/logical.js";
import type { Syntax } from "../../plan/syntax.js";
import { columnName } from "../../plan/text/expression-text.js";
import { SparkError } from "../../values/errors.js";
import { isNumeric } from "../../values/types.js";
import { carryUp } from "./hidden-columns.js";
import { named, resolveAll, type Scope } from "./resolve.js";

export function refuseAggregates(expressions: readonly Expression[], condition: string, place: string): void {
  const found = expressions.find(hasAggregate);
  if (!found) return;
  throw new SparkError(
    condition,
    `${place} cannot use the aggregate in "${columnName(found)}". Compute it with agg() first.`,
  );
}

function checkGrouped(expression: Expression, keys: readonly Expression[]): void {
  if (expression.kind === "aggregate")
    return refuseAggregates(expression.args, "NESTED_AGGREGATE_FUNCTION", expression.name);
  if (keys.some((key) => sameExpression(key, expression))) return;
  if (expression.kind !== "attribute") return operands(expression).forEach((operand) => checkGrouped(operand, keys));
  throw new SparkError(
    keys.length === 0 ? "MISSING_GROUP_BY" : "MISSING_AGGREGATION",
    `The column \`${expression.name}\` is neither grouped by nor aggregated. Add it to groupBy(), or wrap it in a function such as first().`,
  );
}

export function aggregatePlan(
  givenKeys: readonly Expression[],
  columns: readonly Named[],
  child: LogicalPlan,
  scope: Scope,
): LogicalPlan {
  const keys = givenKeys.map(unaliased);
  refuseAggregates(keys, "GROUP_BY_AGGREGATE", "groupBy()");
  for (const column of columns) checkGrouped(column, keys);

  // A key such as spark_partition_id() is computed once, below, or it would change across the shuffle.
  const pinned = distinctExpressions(keys.filter((key) => !isDeterministic(key))).map((key) =>
    alias(key, "_nondeterministic", scope.nextId()),
  );
  if (pinned.length === 0) return { kind: "Aggregate", keys, columns, child };
  const usingPinned = <E extends Expression>(expression: E): E =>
    substitute(expression, (part) => {
      const found = part.kind === "alias" ? undefined : pinned.find((key) => sameExpression(key, part));
      return found && toAttribute(found);
    }) as E;
  return {
    kind: "Aggregate",
    keys: keys.map(usingPinned),
    columns: columns.map(usingPinned),
    child: project([...scope.columns, ...pinned], child),
  };
}

export function groupedPlan(
  keys: readonly Expression[],
  aggregates: readonly Expression[],
  child: LogicalPlan,
  scope: Scope,
): LogicalPlan {
  const columns = [...keys, ...aggregates].map((column) => named(column, scope));
  return aggregatePlan(keys, columns, carryUp(child, references(columns)), scope);
}

/** The calls that `groupBy(...).sum(...)` and its kin stand for. */
export function summaryCalls(name: string, given: readonly Syntax[], scope: Scope): Expression[] {
  const columns = given.length > 0 ? resolveAll(given, scope) : scope.columns.filter(({ type }) => isNumeric(type));
  return columns.map((column) => {
    if (isNumeric(column.type)) return makeCall(name, [column], scope.mode);
    throw new SparkError(
      "_LEGACY_ERROR_TEMP_1323",
      `"${columnName(column)}" is not a numeric column, which ${name}() needs. Cast it, or use agg(F.${name}(...)).`,
    );
  });
}
