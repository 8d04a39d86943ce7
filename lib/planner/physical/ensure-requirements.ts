import { partitioningFor, samePartitioning, satisfies, type Distribution } from "../../plan/partitioning.js";
import { isBroadcastJoin, isJoin, isShuffledJoin, type PhysicalPlan } from "../../plan/physical.js";
import { childrenOf, mapChildren, nodesOf, transformUp } from "../../plan/tree.js";
import type { PlanningContext } from "../rules/rule.js";
import { coPartitioned, isCoPartitioned, withBroadcast } from "./join-requirements.js";
import { isSortedBy, neededDistribution, neededOrder, outputPartitionings } from "./properties.js";

function isSpreadFor(parent: PhysicalPlan, child: PhysicalPlan): boolean {
  const needed = neededDistribution(parent);
  return !needed || outputPartitionings(child).some((partitioning) => satisfies(partitioning, needed));
}

/** A repartition by key, of rows that are partitioned exactly so already. */
function isIdle(node: PhysicalPlan): node is PhysicalPlan & { kind: "Exchange" } {
  if (node.kind !== "Exchange" || node.partitioning.kind !== "hash") return false;
  return outputPartitionings(node.child).some((partitioning) => samePartitioning(partitioning, node.partitioning));
}

function withExchanges(node: PhysicalPlan, context: PlanningContext): PhysicalPlan {
  if (isJoin(node))
    return isShuffledJoin(node)
      ? coPartitioned(node, context)
      : isBroadcastJoin(node)
        ? withBroadcast(node, context)
        : node;
  const needed = neededDistribution(node);
  return mapChildren<PhysicalPlan>(node, (child) => {
    if (!needed || isSpreadFor(node, child)) return child;
    const partitioning = partitioningFor(needed, context.settings["spark.sql.shuffle.partitions"]);
    return { kind: "Exchange", id: context.nextId(), partitioning, origin: "ENSURE_REQUIREMENTS", child };
  });
}

/**
 * Every shuffle that the user did not ask for is added here, and for one reason: an operator needs its input spread
 * in a way that the operator below does not guarantee. Sorts are added likewise.
 */
export function ensureRequirements(plan: PhysicalPlan, context: PlanningContext): PhysicalPlan {
  return transformUp(plan, (node) => {
    if (isIdle(node)) return node.child;
    const spread = withExchanges(node, context);
    return mapChildren(spread, (child, index): PhysicalPlan => {
      const orders = neededOrder(spread, index);
      return isSortedBy(child, orders) ? child : { kind: "Sort", orders, global: false, child };
    });
  });
}

/** Whether every operator still gets its input spread as it needs. */
export function meetsRequirements(plan: PhysicalPlan): boolean {
  return nodesOf(plan).every((node) =>
    isJoin(node) && isShuffledJoin(node)
      ? node.isSkewed || isCoPartitioned(node)
      : childrenOf(node).every((child) => isSpreadFor(node, child)),
  );
}

/** Whether the result is still spread as the user asked, if they did. */
export function keepsPromise(plan: PhysicalPlan, promised?: Distribution): boolean {
  return !promised || outputPartitionings(plan).some((partitioning) => satisfies(partitioning, promised));
}
