import type { JoinHint } from "../../plan/join.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { mapChildren } from "../../plan/tree.js";
import { warn } from "../../values/errors.js";

/** The plan without its hints, and the hint that is still looking for a join above it. */
function lifted(plan: LogicalPlan): { plan: LogicalPlan; hint?: JoinHint } {
  if (plan.kind === "ResolvedHint") return { plan: lifted(plan.child).plan, hint: plan.hint };
  const hints: (JoinHint | undefined)[] = [];
  const bare = mapChildren<LogicalPlan>(plan, (child) => {
    const below = lifted(child);
    hints.push(below.hint);
    return below.plan;
  });
  if (bare.kind === "Join") return { plan: { ...bare, hints } };
  if (bare.kind !== "Union") return { plan: bare, hint: hints[0] };
  hints.forEach(warnUnused);
  return { plan: bare };
}

function warnUnused(hint?: JoinHint): void {
  if (hint) warn(`The ${hint} hint is ignored: the DataFrame it marks is not a side of a join.`);
}

/** A hint marks a DataFrame, and belongs to the nearest join above it. */
export function attachJoinHints(root: LogicalPlan): LogicalPlan {
  const { plan, hint } = lifted(root);
  warnUnused(hint);
  return plan;
}
