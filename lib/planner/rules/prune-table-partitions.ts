import { conjuncts } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { partitionFiltersOf, withPartitionsPruned } from "../file-pruning.js";

/** A catalog table is pruned early, so that its estimated size is that of the partitions left. Files read by path are pruned later. */
export function pruneTablePartitions(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Filter" || node.child.kind !== "Relation" || !node.child.table.source.table) return node;
    return {
      ...node,
      child: {
        ...node.child,
        table: withPartitionsPruned(node.child, partitionFiltersOf(node.child, conjuncts(node.condition))),
      },
    };
  });
}
