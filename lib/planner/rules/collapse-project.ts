import { isDeterministic } from "../../functions/registry.js";
import { inline, references, unaliased, type Named } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { isConstant } from "../facts.js";

/** Merging must not make a column be computed twice. */
function canMerge(upper: readonly Named[], lower: readonly Named[]): boolean {
  const uses = references(upper);
  return lower.every((column) => {
    const count = uses.filter(({ id }) => id === column.id).length;
    const isFree = unaliased(column).kind === "attribute" || isConstant(column);
    return count === 0 || (isDeterministic(column) && (count === 1 || isFree));
  });
}

function merged(upper: readonly Named[], lower: readonly Named[]): Named[] {
  return upper.map((column) =>
    column.kind === "alias"
      ? (inline(column, lower) as Named)
      : { ...(lower.find(({ id }) => id === column.id) ?? column), name: column.name },
  );
}

const onlyRenames = (upper: readonly Named[], lower: readonly Named[]): boolean =>
  upper.length === lower.length && upper.every((column, index) => (unaliased(column) as Named).id === lower[index].id);

/** Merges a select into the select or aggregate below, so that a chain of `withColumn` is one step. */
export function collapseProject(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Project") return node;
    const { child, columns } = node;
    if ("columns" in child)
      return canMerge(columns, child.columns) ? { ...child, columns: merged(columns, child.columns) } : node;
    if (
      (child.kind !== "Repartition" && child.kind !== "Sample") ||
      child.child.kind !== "Project" ||
      !onlyRenames(columns, child.child.columns)
    )
      return node;
    return { ...child, child: { ...child.child, columns: merged(columns, child.child.columns) } };
  });
}
