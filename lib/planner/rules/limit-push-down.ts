import { hasAggregate } from "../../plan/expression.js";
import { project, type LogicalPlan } from "../../plan/logical.js";
import { mapChildren, transformDown } from "../../plan/tree.js";
import { maxRows } from "../facts.js";

function limited(plan: LogicalPlan, count: number): LogicalPlan {
  const isLimited = maxRows(plan) <= count || (plan.kind === "LocalLimit" && plan.count <= count);
  return isLimited ? plan : { kind: "LocalLimit", count, child: plan };
}

/** Limits each side of a union. And the first distinct row is just the first row. */
export function limitPushDown(plan: LogicalPlan): LogicalPlan {
  return transformDown(plan, (node) => {
    if (node.kind !== "LocalLimit") return node;
    const { child, count } = node;
    if (child.kind === "Union")
      return { ...node, child: mapChildren<LogicalPlan>(child, (side) => limited(side, count)) };
    const isDistinct = child.kind === "Aggregate" && child.keys.length > 0 && !child.columns.some(hasAggregate);
    return isDistinct && count === 1 ? { ...node, child: project(child.columns, child.child) } : node;
  });
}
