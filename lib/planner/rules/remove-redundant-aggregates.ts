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
  // Once a select has been merged into it, Spark no longer sees that it only groups.
  const onlyGroups = columns.every((column) => isConstant(column) || keys.some((key) => sameExpression(key, column)));
  return keys.length > 0 && onlyGroups && (maxRows(child) <= 1 || isUniqueOn(child, keys));
}

/** Drops a `distinct` that changes nothing, and with it a shuffle. */
export function removeRedundantAggregates(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Aggregate") return node;
    return withoutLower(node) ?? (isAlreadyDistinct(node) ? project(node.columns, node.child) : node);
  });
}
