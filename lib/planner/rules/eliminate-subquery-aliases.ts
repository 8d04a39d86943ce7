import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";

/** A DataFrame's alias matters only while names are being looked up. */
export function eliminateSubqueryAliases(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => (node.kind === "SubqueryAlias" ? node.child : node));
}
