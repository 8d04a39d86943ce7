// RemoveNoopOperators drops a select that gives back its input unchanged. Other rules leave many of those behind, and
// each would stand between two steps that might otherwise merge.
//
// Example:
//   states.select("abbr", "name")
// Before RemoveNoopOperators:
//   Project [abbr, name]
//   +- Relation [abbr,name] parquet
// After RemoveNoopOperators:
//   Relation [abbr,name] parquet
//
// RemoveRedundantAliases drops an alias that gives a column the name it already has.
// Example:
//   states.selectExpr("abbr AS abbr")
// Before RemoveRedundantAliases:
//   Project [abbr AS abbr]
//   +- Relation [abbr,name] parquet
// After RemoveRedundantAliases:
//   Project [abbr]
//   +- Relation [abbr,name] parquet
//
// A select that changes the order of the columns does do something.
// Counter-example:
//   states.select("name", "abbr")
// Unchanged by RemoveNoopOperators:
//   Project [name, abbr]
//   +- Relation [abbr,name] parquet
import { idsOf, type Named } from "../../plan/expression.js";
import { mapList } from "../../plan/lists.js";
import { outputOf, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { transformUpRenaming } from "./renaming.js";

/** `a AS a` is just `a`, unless that would put the same column in the list twice. */
function withoutNeedlessAliases(columns: readonly Named[]): readonly Named[] {
  let taken: Set<number> | undefined;
  return mapList(columns, (column) => {
    const inner = column.kind === "alias" ? column.args[0] : undefined;
    if (inner?.kind !== "attribute" || inner.name !== column.name) return column;
    taken ??= idsOf(columns);
    if (taken.has(inner.id)) return column;
    taken.add(inner.id);
    return inner;
  });
}

export function removeRedundantAliases(plan: LogicalPlan): LogicalPlan {
  return transformUpRenaming(plan, (node) => {
    if (node.kind !== "Project" && node.kind !== "Aggregate") return node;
    const columns = withoutNeedlessAliases(node.columns);
    return columns === node.columns ? node : { ...node, columns };
  });
}

export function removeNoopOperators(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Project") return node;
    const input = outputOf(node.child);
    const isInput =
      node.columns.length === input.length &&
      node.columns.every(({ kind, id }, index) => kind === "attribute" && id === input[index].id);
    return isInput ? node.child : node;
  });
}
