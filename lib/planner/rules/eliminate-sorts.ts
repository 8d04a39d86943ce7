// EliminateSorts drops a sort whose order nothing will see: one below another sort, a join, or an aggregate such as a
// count. A global sort costs a pass to sample its keys, a shuffle and the sorting itself.
//
// Example:
//   tickets.orderBy("fine").groupBy("state").count()
// Before EliminateSorts:
//   Aggregate [state], [state, count(1) AS count]
//   +- Project [state]
//      +- Sort [fine ASC], true
//         +- Project [state, fine]
//            +- Relation [id,state,code,fine] parquet
// After EliminateSorts:
//   Aggregate [state], [state, count(1) AS count]
//   +- Project [state]
//      +- Project [state, fine]
//         +- Relation [id,state,code,fine] parquet
//
// A sort below a limit decides which rows are kept.
// Counter-example:
//   tickets.orderBy("fine").limit(10).groupBy().count()
// Unchanged by EliminateSorts:
//   Aggregate [count(1) AS count]
//   +- GlobalLimit 10
//      +- LocalLimit 10
//         +- Project
//            +- Sort [fine ASC], true
//               +- Project [fine]
//                  +- Relation [id,state,code,fine] parquet
import { aggregateOf } from "../../functions/registry.js";
import { partsOfKind } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { transformDown } from "../../plan/tree.js";
import { isConstant, isDeterministicStep, maxRows } from "../facts.js";

/**
 * The plan without the sorts at its top. If `globalToo` is false, the step above sorts only within partitions. It then
 * still needs the ranges that a global sort gives, so such a sort becomes a repartition by range.
 */
function withoutSorts(plan: LogicalPlan, globalToo: boolean): LogicalPlan {
  if (!isDeterministicStep(plan)) return plan;
  switch (plan.kind) {
    case "Sort":
      if (globalToo || !plan.global) return withoutSorts(plan.child, globalToo);
      return {
        kind: "RepartitionByExpression",
        origin: "optimizer",
        orders: plan.orders,
        byRange: true,
        child: withoutSorts(plan.child, true),
      };
    case "Project":
    case "Filter":
      return { ...plan, child: withoutSorts(plan.child, globalToo) };
    case "Repartition":
    case "RepartitionByExpression":
      return { ...plan, child: withoutSorts(plan.child, true) };
    default:
      return plan;
  }
}

export function eliminateSorts(plan: LogicalPlan): LogicalPlan {
  return transformDown(plan, (node) => {
    if (node.kind === "Sort") {
      const orders = node.orders.filter(({ key }) => !isConstant(key));
      return orders.length === 0 || maxRows(node.child) <= 1
        ? node.child
        : { ...node, orders, child: withoutSorts(node.child, node.global) };
    }
    if (node.kind === "Join") return { ...node, children: node.children.map((child) => withoutSorts(child, true)) };
    if (node.kind !== "Aggregate") return node;
    const ignoresOrder = partsOfKind(node.columns, "aggregate").every((call) => aggregateOf(call).ignoresOrder?.(call));
    return ignoresOrder ? { ...node, child: withoutSorts(node.child, true) } : node;
  });
}
