import { sameExpression, type Expression, type NextId } from "../plan/expression.js";
import type { LogicalPlan } from "../plan/logical.js";
import type { Distribution } from "../plan/partitioning.js";
import { isBroadcastJoin, isShuffledJoin, type PhysicalPlan } from "../plan/physical.js";
import { nodesOf } from "../plan/tree.js";
import { ensureRequirements } from "./physical/ensure-requirements.js";
import { neededDistribution } from "./physical/properties.js";
import { removeRedundantProjects, removeRedundantSorts } from "./physical/remove-redundant.js";
import { planNode } from "./physical/strategies.js";
import type { PlanningContext } from "./rules/rule.js";

export interface PlannedQuery {
  readonly physical: PhysicalPlan;
  /** Adaptive execution is on, and the plan has something it could act on. */
  readonly isAdaptive: boolean;
  /** For the exchanges that adaptive execution adds. */
  readonly nextId: NextId;
  /** The spread that a final `repartition` by key asks of the result, even if its exchange proves needless. */
  readonly promised?: Distribution;
}

function promisedBy(plan: PhysicalPlan): Distribution | undefined {
  if (plan.kind === "Exchange" && plan.partitioning.kind === "hash") {
    const { keys, count } = plan.partitioning;
    return { kind: "clustered", keys, count: plan.origin === "REPARTITION_BY_NUM" ? count : undefined };
  }
  if (plan.kind === "Filter" || (plan.kind === "Sort" && !plan.global)) return promisedBy(plan.child);
  const below = plan.kind === "Project" ? promisedBy(plan.child) : undefined;
  const keepsKey = (key: Expression): boolean =>
    plan.kind === "Project" && plan.columns.some((column) => sameExpression(column, key));
  return below?.kind === "clustered" && below.keys.every(keepsKey) ? below : undefined;
}

/** From an optimized plan to one that can run. `goesToDriver` is false for a write. */
export function planQuery(optimized: LogicalPlan, context: PlanningContext, goesToDriver: boolean): PlannedQuery {
  const chosen = planNode(optimized, context, goesToDriver);
  const physical = removeRedundantSorts(ensureRequirements(removeRedundantProjects(chosen), context));
  const mayShuffle = nodesOf(chosen).some(
    (node) => node.kind === "Exchange" || isShuffledJoin(node) || isBroadcastJoin(node) || neededDistribution(node),
  );
  return {
    physical,
    nextId: context.nextId,
    isAdaptive: context.settings["spark.sql.adaptive.enabled"] && mayShuffle,
    promised: promisedBy(chosen),
  };
}
