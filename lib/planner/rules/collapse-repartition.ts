import { keysOf } from "../../plan/expression.js";
import type { Logical, LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { isConstant } from "../facts.js";
import type { PlanningContext } from "./rule.js";

const isRepartition = (plan: LogicalPlan): plan is Logical<"Repartition" | "RepartitionByExpression"> =>
  plan.kind === "Repartition" || plan.kind === "RepartitionByExpression";
const isCoalesce = (plan: LogicalPlan): boolean => plan.kind === "Repartition" && !plan.shuffle;

/** Of two repartitions in a row only the second shows, so the first is dropped. */
export function collapseRepartition(plan: LogicalPlan, { settings }: PlanningContext): LogicalPlan {
  const countOf = (node: { count?: number }): number => node.count ?? settings["spark.sql.shuffle.partitions"];
  return transformUp(plan, (node) => {
    if (!isRepartition(node)) return node;
    const { child } = node;
    if (node.kind === "RepartitionByExpression") {
      if (child.kind === "Sort" && child.global) return { ...node, child: child.child };
      if (node.count === undefined && keysOf(node.orders).every(isConstant)) return { ...node, count: 1 };
    }
    if (!isRepartition(child)) return node;
    if (!isCoalesce(node) || isCoalesce(child)) return { ...node, child: child.child };
    // A coalesce needs the shuffle below it, and cannot add partitions to it.
    return countOf(node) >= countOf(child) ? child : node;
  });
}
