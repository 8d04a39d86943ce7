import { orderSatisfies } from "../../plan/expression.js";
import { partitioningFor, samePartitioning, satisfies } from "../../plan/partitioning.js";
import type { PhysicalPlan } from "../../plan/physical.js";
import { childrenOf, mapChildren, nodesOf, transformUp } from "../../plan/tree.js";
import type { PlanningContext } from "../rules/rule.js";
import { neededDistribution, neededOrder, outputOrder, outputPartitionings } from "./properties.js";

function isSpreadFor(parent: PhysicalPlan, child: PhysicalPlan): boolean {
  const needed = neededDistribution(parent);
  return !needed || outputPartitionings(child).some((partitioning) => satisfies(partitioning, needed));
}

/** A repartition by key, of rows that are partitioned exactly so already. */
function isIdle(node: PhysicalPlan): node is PhysicalPlan & { kind: "Exchange" } {
  if (node.kind !== "Exchange" || node.partitioning.kind !== "hash") return false;
  return outputPartitionings(node.child).some((partitioning) => samePartitioning(partitioning, node.partitioning));
}

/**
 * Every shuffle that the user did not ask for is added here, and for one reason: an operator needs its input spread
 * in a way that the operator below does not guarantee. Sorts are added likewise.
 */
export function ensureRequirements(plan: PhysicalPlan, { settings, nextId }: PlanningContext): PhysicalPlan {
  return transformUp(plan, (node) => {
    if (isIdle(node)) return node.child;
    return mapChildren<PhysicalPlan>(node, (given) => {
      let child = given;
      const needed = neededDistribution(node);
      if (needed && !isSpreadFor(node, child)) {
        const partitioning = partitioningFor(needed, settings["spark.sql.shuffle.partitions"]);
        child = { kind: "Exchange", id: nextId(), partitioning, origin: "ENSURE_REQUIREMENTS", child };
      }
      const orders = neededOrder(node);
      return orderSatisfies(outputOrder(child), orders) ? child : { kind: "Sort", orders, global: false, child };
    });
  });
}

/** Whether every operator still gets its input spread as it needs. */
export function meetsRequirements(plan: PhysicalPlan): boolean {
  return nodesOf(plan).every((node) => childrenOf(node).every((child) => isSpreadFor(node, child)));
}
