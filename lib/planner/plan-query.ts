import { sameExpression, type Expression } from "../plan/expression.js";
import type { LogicalPlan } from "../plan/logical.js";
import type { Distribution } from "../plan/partitioning.js";
import { isBroadcastJoin, isShuffledJoin, type PhysicalPlan } from "../plan/physical.js";
import { whilePlanning } from "../plan/remembered.js";
import { nodesOf } from "../plan/tree.js";
import { coalesceBucketsInJoin, disableUnnecessaryBucketedScans } from "./physical/bucket-rules.js";
import { ensureRequirements } from "./physical/ensure-requirements.js";
import { neededDistribution } from "./physical/properties.js";
import {
  removeRedundantGroupLimits,
  removeRedundantProjects,
  removeRedundantSorts,
} from "./physical/remove-redundant.js";
import { planNode } from "./physical/strategies.js";
import type { PlanningContext } from "./rules/rule.js";

/**
 * Where a query's rows go: to the driver, on to files or nowhere, or into a cache, whose partitions should stay as
 * planned.
 */
export type ResultUse = "driver" | "output" | "cache";

export interface PlannedQuery {
  /** The optimized plan that `physical` was made from. */
  readonly logical: LogicalPlan;
  readonly physical: PhysicalPlan;
  /** Adaptive execution is on, and the plan has something it could act on. */
  readonly isAdaptive: boolean;
  readonly context: PlanningContext;
  readonly use: ResultUse;
  /** The spread that a final `repartition` by key asks of the result, even if its exchange proves needless. */
  readonly promised?: Distribution;
}

function promisedBy(plan: PhysicalPlan): Distribution | undefined {
  if (plan.kind === "Exchange" && plan.partitioning.kind === "hash") {
    const { keys, count } = plan.partitioning;
    return { kind: "clustered", keys, count: plan.origin === "REPARTITION_BY_NUM" ? count : undefined };
  }
  if (plan.kind === "Filter" || (plan.kind === "Sort" && !plan.global)) return promisedBy(plan.child);
  if (plan.kind !== "Project") return undefined;
  const below = promisedBy(plan.child);
  const keepsKey = (key: Expression): boolean => plan.columns.some((column) => sameExpression(column, key));
  return below?.kind === "clustered" && below.keys.every(keepsKey) ? below : undefined;
}

const isWorthAdapting = (node: PhysicalPlan): boolean =>
  node.kind === "Exchange" ||
  isShuffledJoin(node) ||
  isBroadcastJoin(node) ||
  neededDistribution(node) !== undefined ||
  (node.kind === "InMemoryTableScan" && node.stored.isAdaptive);

function planned(logical: LogicalPlan, context: PlanningContext, use: ResultUse): PlannedQuery {
  const { settings } = context;
  const chosen = planNode(logical, context, use === "driver");
  let physical = coalesceBucketsInJoin(chosen, settings);
  physical = removeRedundantProjects(physical);
  physical = ensureRequirements(physical, context);
  if (settings["spark.sql.sources.bucketing.autoBucketedScan.enabled"] && use !== "cache") {
    physical = disableUnnecessaryBucketedScans(physical);
  }
  physical = removeRedundantSorts(physical);
  physical = removeRedundantGroupLimits(physical);
  return {
    logical,
    physical,
    context,
    use,
    isAdaptive: settings["spark.sql.adaptive.enabled"] && nodesOf(chosen).some(isWorthAdapting),
    promised: promisedBy(chosen),
  };
}

/** From an optimized plan to one that can run. */
export const planQuery = (logical: LogicalPlan, context: PlanningContext, use: ResultUse): PlannedQuery =>
  whilePlanning(() => planned(logical, context, use));
