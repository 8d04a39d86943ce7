import { allOf, call } from "../../functions/call.js";
import { conjuncts, fingerprint, type Expression } from "../../plan/expression.js";
import { filter, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { constraintsOf, withConsequences } from "../facts.js";

/** Writes out what a filter implies. This is where the `isnotnull` in so many plans comes from. */
export function inferFilters(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Filter") return node;
    const stated: Expression[] = [...constraintsOf(node.child), ...conjuncts(node.condition)];
    const known = new Set(stated.map(fingerprint));
    const implied = withConsequences(stated).filter((condition) => !known.has(fingerprint(condition)));
    return implied.length === 0 ? node : filter(call("and", allOf(implied), node.condition), node.child);
  });
}
