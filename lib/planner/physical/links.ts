import type { LogicalPlan } from "../../plan/logical.js";
import type { PhysicalPlan } from "../../plan/physical.js";
import { mapChildren } from "../../plan/tree.js";

// Each operator remembers the logical step it was chosen for, so that adaptive execution can tell which steps have run.
// The key is a symbol, which a spread keeps, and which is neither sent to an executor nor part of a plan's shape.

const LINK = Symbol("logical step");

export const linkOf = (plan: PhysicalPlan): LogicalPlan | undefined => (plan as { [LINK]?: LogicalPlan })[LINK];

/** Links the operators that have no link yet, or with `replaces` all of them. */
export function linked(plan: PhysicalPlan, step: LogicalPlan, replaces = false): PhysicalPlan {
  if (linkOf(plan) && !replaces) return plan;
  return Object.assign(
    {},
    mapChildren(plan, (child) => linked(child, step, replaces)),
    { [LINK]: step },
  );
}
