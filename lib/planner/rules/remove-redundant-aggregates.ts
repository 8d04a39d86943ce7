// RemoveRedundantAggregates drops a distinct that changes nothing, and with it a shuffle. Either its input has no
// duplicates, or the aggregate above it would not notice them.
//
// Example:
//   tickets.select("state", "code").distinct().groupBy("state").max("code")
// Before RemoveRedundantAggregates:
//   Aggregate [state], [state, max(code) AS max(code)]
//   +- Aggregate [state, code], [state, code]
//      +- Project [state, code]
//         +- Relation [id,state,code,fine] parquet
// After RemoveRedundantAggregates:
//   Aggregate [state], [state, max(code) AS max(code)]
//   +- Project [state, code]
//      +- Project [state, code]
//         +- Relation [id,state,code,fine] parquet
//
// A count does notice duplicates.
// Counter-example:
//   tickets.select("state", "code").distinct().groupBy("state").count()
// Unchanged by RemoveRedundantAggregates:
//   Aggregate [state], [state, count(1) AS count]
//   +- Aggregate [state, code], [state]
//      +- Project [state, code]
//         +- Relation [id,state,code,fine] parquet
import { aggregateOf, isDeterministic } from "../../functions/registry.js";
import { hasAggregate, partsOfKind, readsOnly, sameExpression } from "../../plan/expression.js";
import { expressionsOf, project, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { isConstant, isUniqueOn, maxRows } from "../facts.js";

/** An aggregate below that only removes duplicates is needless if this one would not notice them. */
function withoutLower(upper: Logical<"Aggregate">): LogicalPlan | undefined {
  const lower = upper.child;
  if (lower.kind !== "Aggregate" || lower.keys.length === 0) return undefined;
  const plainColumns = lower.columns.filter((column) => isDeterministic(column) && !hasAggregate(column));
  const ignoresDuplicates = partsOfKind(upper.columns, "aggregate").every(
    (call) => call.distinct || aggregateOf(call).ignoresDuplicates,
  );
  return ignoresDuplicates && readsOnly(expressionsOf(upper), plainColumns)
    ? { ...upper, child: project(plainColumns, lower.child) }
    : undefined;
}

function isAlreadyDistinct({ keys, columns, child }: Logical<"Aggregate">): boolean {
  // As in Spark, an aggregate that has had a select merged into it no longer counts as a plain distinct.
  const onlyGroups = columns.every((column) => isConstant(column) || keys.some((key) => sameExpression(key, column)));
  return keys.length > 0 && onlyGroups && (maxRows(child) <= 1 || isUniqueOn(child, keys));
}

export function removeRedundantAggregates(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Aggregate") return node;
    return withoutLower(node) ?? (isAlreadyDistinct(node) ? project(node.columns, node.child) : node);
  });
}
