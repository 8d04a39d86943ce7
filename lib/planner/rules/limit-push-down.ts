// LimitPushDown repeats a limit below a union, a join or a UDF, so that each task there stops after enough rows. The
// limit above stays, and makes the final cut. The rule also drops a distinct under limit(1), since the first distinct
// row is just the first row.
//
// Example:
//   states.union(states).limit(10)
// Before LimitPushDown:
//   GlobalLimit 10
//   +- LocalLimit 10
//      +- Union false, false
//         :- Relation [abbr,name] parquet
//         +- Relation [abbr,name] parquet
// After LimitPushDown:
//   GlobalLimit 10
//   +- LocalLimit 10
//      +- Union false, false
//         :- LocalLimit 10
//         :  +- Relation [abbr,name] parquet
//         +- LocalLimit 10
//            +- Relation [abbr,name] parquet
//
// An inner join with a condition drops rows, so ten rows of a side may give fewer than ten results.
// Counter-example:
//   tickets.join(states, F.expr("state = abbr")).limit(10)
// Unchanged by LimitPushDown:
//   GlobalLimit 10
//   +- LocalLimit 10
//      +- Join Inner, (state = abbr)
//         :- Filter isnotnull(state)
//         :  +- Relation [id,state,code,fine] parquet
//         +- Filter isnotnull(abbr)
//            +- Relation [abbr,name] parquet
import { hasAggregate } from "../../plan/expression.js";
import { isInner, LEFT, SIDES, type Side } from "../../plan/join.js";
import { project, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { mapChildren, transformDown } from "../../plan/tree.js";
import { maxRows } from "../facts.js";

function limited(plan: LogicalPlan, count: number): LogicalPlan {
  const isLimited = maxRows(plan) <= count || (plan.kind === "LocalLimit" && plan.count <= count);
  return isLimited ? plan : { kind: "LocalLimit", count, child: plan };
}

/** Limits each side whose rows all reach the result: the kept side of an outer join, or both sides of a cross join. */
function belowJoin(join: Logical<"Join">, count: number): LogicalPlan {
  const isSafe = (side: Side): boolean =>
    isInner(join.type) ? !join.condition : join.type === (side === LEFT ? "LeftOuter" : "RightOuter");
  return {
    ...join,
    children: SIDES.map((side) => (isSafe(side) ? limited(join.children[side], count) : join.children[side])),
  };
}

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
