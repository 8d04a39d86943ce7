// PropagateEmptyRelation drops the work above an input that is known to be empty. An inner join with an empty side is
// empty, so its other side is never read. Adaptive execution uses this rule too, when a stage turns out to have no
// rows.
//
// Example:
//   tickets.join(states.limit(0), F.expr("state = abbr"))
// Before PropagateEmptyRelation:
//   Join Inner, (state = abbr)
//   :- Filter isnotnull(state)
//   :  +- Relation [id,state,code,fine] parquet
//   +- LocalRelation <empty>, [abbr, name]
// After PropagateEmptyRelation:
//   LocalRelation <empty>, [id, state, code, fine, abbr, name]
//
// An aggregate without keys gives one row even for no input: here, a count of 0.
// Counter-example:
//   states.limit(0).groupBy().count()
// Unchanged by PropagateEmptyRelation:
//   Aggregate [count(1) AS count]
//   +- LocalRelation <empty>, []
import { emptyBatch } from "../../columns/build.js";
import { alias, idsOf, literal } from "../../plan/expression.js";
import { keepsUnmatched, onlyFilters, SIDES } from "../../plan/join.js";
import { outputOf, project, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";

export function noRows(plan: LogicalPlan): LogicalPlan {
  const output = outputOf(plan);
  return { kind: "LocalRelation", output, batch: emptyBatch(output) };
}

const isEmpty = (plan: LogicalPlan): boolean =>
  plan.kind === "LocalRelation" && !plan.isOpaque && plan.batch.length === 0;

function withEmptySide(join: Logical<"Join">): LogicalPlan {
  const kept = SIDES.find((side) => !isEmpty(join.children[side]));
  if (kept === undefined || !keepsUnmatched(join.type, kept)) return noRows(join);
  if (onlyFilters(join.type)) return join.children[kept];
  const present = idsOf(outputOf(join.children[kept]));
  const padded = outputOf(join).map((column) =>
    present.has(column.id) ? column : alias(literal(null, column.type), column.name, column.id),
  );
  return project(padded, join.children[kept]);
}

export function propagateEmptyRelation(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind === "Join") return node.children.some(isEmpty) ? withEmptySide(node) : node;
    if (node.kind !== "Union") {
      // Spark's rule does not know of WindowGroupLimit.
      const stays =
        node.kind === "MapInArquero" ||
        node.kind === "WindowGroupLimit" ||
        (node.kind === "Aggregate" && node.keys.length === 0);
      return "child" in node && isEmpty(node.child) && !stays ? noRows(node) : node;
    }
    const children = node.children.filter((child) => !isEmpty(child));
    if (children.length === 0) return noRows(node);
    const rest: LogicalPlan = children.length === 1 ? children[0] : { ...node, children };
    if (children[0] === node.children[0]) return rest;
    // The union's columns came from the child that is gone.
    const output = outputOf(node);
    return project(
      outputOf(rest).map((column, index) => alias(column, output[index].name, output[index].id)),
      rest,
    );
  });
}
