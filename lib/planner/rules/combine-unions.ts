// CombineUnions merges a union of unions into one union. A loop that adds a DataFrame at each turn makes a plan as deep
// as the loop is long. The flat plan is quicker to optimize, and other rules reach all of its inputs at once.
//
// Example:
//   states.union(states).union(states)
// Before CombineUnions:
//   Union false, false
//   :- Union false, false
//   :  :- Relation [abbr,name] parquet
//   :  +- Relation [abbr,name] parquet
//   +- Relation [abbr,name] parquet
// After CombineUnions:
//   Union false, false
//   :- Relation [abbr,name] parquet
//   :- Relation [abbr,name] parquet
//   +- Relation [abbr,name] parquet
//
// A limit between two unions applies only to the rows of the lower one, so the two stay apart.
// Counter-example:
//   states.union(states).limit(5).union(states)
// Unchanged by CombineUnions:
//   Union false, false
//   :- GlobalLimit 5
//   :  +- LocalLimit 5
//   :     +- Union false, false
//   :        :- LocalLimit 5
//   :        :  +- Relation [abbr,name] parquet
//   :        +- LocalLimit 5
//   :           +- Relation [abbr,name] parquet
//   +- Relation [abbr,name] parquet
import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";

export function combineUnions(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) =>
    node.kind === "Union" && node.children.some(({ kind }) => kind === "Union")
      ? { ...node, children: node.children.flatMap((child) => (child.kind === "Union" ? child.children : child)) }
      : node,
  );
}
