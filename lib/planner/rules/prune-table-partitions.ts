// PruneFileSourcePartitions drops the folders of a partitioned catalog table that a filter rules out. The scan would
// skip them anyway. Doing it early makes the table's estimated size that of the folders left, which may be small enough
// to broadcast. The rule changes only the list of files, so the two plans read the same.
//
// Example:
//   spark.table("by_state").filter("state = 'NJ'")
// Before PruneFileSourcePartitions:
//   Filter (isnotnull(state) AND (state = NJ))
//   +- Relation by_state[id,code,fine,state] parquet
// After PruneFileSourcePartitions:
//   Filter (isnotnull(state) AND (state = NJ))
//   +- Relation by_state[id,code,fine,state] parquet
//
// A test of a column inside the files says nothing about which folders can be skipped.
// Counter-example:
//   spark.table("by_state").filter("code = 7")
// Unchanged by PruneFileSourcePartitions:
//   Filter (isnotnull(code) AND (code = 7))
//   +- Relation by_state[id,code,fine,state] parquet
import { conjuncts } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { partitionFiltersOf, withPartitionsPruned } from "../file-pruning.js";

export function pruneTablePartitions(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Filter" || node.child.kind !== "Relation" || !node.child.table.source.table) return node;
    const filters = partitionFiltersOf(node.child, conjuncts(node.condition));
    const table = withPartitionsPruned(node.child, filters);
    return { ...node, child: { ...node.child, table } };
  });
}
