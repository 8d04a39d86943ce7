import { distinctExpressions, literal } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { isConstant } from "../facts.js";

/** Drops keys that are repeated or constant. */
export function simplifyGrouping(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Aggregate" || node.keys.length === 0) return node;
    const keys = distinctExpressions(node.keys.filter((key) => !isConstant(key)));
    // With no key at all, empty input would give one row instead of none.
    return { ...node, keys: keys.length > 0 ? keys : [literal(0, "int")] };
  });
}
