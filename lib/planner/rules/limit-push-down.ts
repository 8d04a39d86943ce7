import { hasAggregate } from "../../plan/expression.js";
import { isInner, LEFT, SIDES, type Side } from "../../plan/join.js";
import { project, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { mapChildren, transformDown } from "../../plan/tree.js";
import { maxRows } from "../facts.js";

function limited(plan: LogicalPlan, count: number): LogicalPlan {
  const isLimited = maxRows(plan) <= count || (plan.kind === "LocalLimit" && plan.count <= count);
  return isLimited ? plan : { kind: "LocalLimit", count, child: plan };
}

/** Every row of such a side gives at least one row of the result. */
function belowJoin(join: Logical<"Join">, count: number): LogicalPlan {
  const isSafe = (side: Side): boolean =>
    isInner(join.type) ? !join.condition : join.type === (side === LEFT ? "LeftOuter" : "RightOuter");
  return {
    ...join,
    children: SIDES.map((side) => (isSafe(side) ? limited(join.children[side], count) : join.children[side])),
  };
}

/** Limits what goes into a UDF, each side of a union, and the kept side of an outer join. And the first distinct row is just the first row. */
export function limitPushDown(plan: LogicalPlan): LogicalPlan {
  return transformDown(plan, (node) => {
    if (node.kind !== "LocalLimit") return node;
    const { child, count } = node;
    if (child.kind === "Union")
      return { ...node, child: mapChildren<LogicalPlan>(child, (side) => limited(side, count)) };
    const below = child.kind === "Project" ? child.child : child;
    if (below.kind === "BatchEvalJS") {
      const evaluated = { ...below, child: limited(below.child, count) };
      return { ...node, child: child.kind === "Project" ? { ...child, child: evaluated } : evaluated };
    }
    if (child.kind === "Join") return { ...node, child: belowJoin(child, count) };
    if (child.kind === "Project" && child.child.kind === "Join")
      return { ...node, child: { ...child, child: belowJoin(child.child, count) } };
    const isDistinct = child.kind === "Aggregate" && child.keys.length > 0 && !child.columns.some(hasAggregate);
    return isDistinct && count === 1 ? { ...node, child: project(child.columns, child.child) } : node;
  });
}
