import type { PhysicalPlan } from "../plan/physical.js";
import { finalAdaptiveTree, initialAdaptiveTree, physicalTree } from "../plan/text/physical-text.js";
import { treeLines, type TextTree } from "../plan/text/tree-text.js";
import { markReusedExchanges } from "../planner/physical/reuse-exchanges.js";
import type { PlannedQuery } from "../planner/plan-query.js";

/** What adaptive execution made of a plan. */
export interface FinishedPlan {
  readonly plan: PhysicalPlan;
  readonly queryStages: number;
}

export function plannedTree(
  { physical, isAdaptive, context }: PlannedQuery,
  finished?: FinishedPlan,
  verbose = false,
): TextTree {
  const style = { settings: context.settings, verbose };
  if (!isAdaptive) return physicalTree(markReusedExchanges(physical), style);
  return finished
    ? finalAdaptiveTree(physical, finished.plan, finished.queryStages, style)
    : initialAdaptiveTree(physical, style);
}

/** The plan as `explain` shows it. */
export const plannedText = (query: PlannedQuery, finished?: FinishedPlan, verbose = false): string =>
  treeLines(plannedTree(query, finished, verbose)).join("\n");
