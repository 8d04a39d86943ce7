import type { JoinHint } from "../plan/join.js";
import { isUnary, outputOf, type LogicalPlan } from "../plan/logical.js";
import { logicalShape } from "../plan/shape.js";
import type { StoredRows } from "../plan/stored-rows.js";
import { transformDown } from "../plan/tree.js";

/** What a cache is found by: its analyzed plan, before any optimization. Hints do not count. */
export const cacheKeyOf = logicalShape;

/** The hint that is still looking for a join above the plan. */
function pendingHint(plan: LogicalPlan): JoinHint | undefined {
  if (plan.kind === "ResolvedHint") return plan.hint;
  return isUnary(plan) ? pendingHint(plan.child) : undefined;
}

/**
 * Replaces each largest part of the plan that has been cached. A plan that merely gives the same rows is not
 * recognised.
 */
export function useCachedData(plan: LogicalPlan, cacheFor: (key: string) => StoredRows | undefined): LogicalPlan {
  return transformDown(plan, (node): LogicalPlan => {
    const stored = node.kind === "InMemoryRelation" ? undefined : cacheFor(cacheKeyOf(node));
    if (!stored) return node;
    const child: LogicalPlan = { kind: "InMemoryRelation", stored, output: outputOf(node) };
    const hint = pendingHint(node);
    return hint ? { kind: "ResolvedHint", hint, child } : child;
  });
}
