import type { PhysicalPlan } from "../plan/physical.js";
import { finalAdaptiveTree, initialAdaptiveTree, physicalTree } from "../plan/text/physical-text.js";
import { treeLines, type TextTree } from "../plan/text/tree-text.js";
import { markReusedExchanges } from "../planner/physical/reuse-exchanges.js";
import type { PlannedQuery } from "../planner/plan-query.js";
import { numberedPlanWithReasons } from "./planned-why.js";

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

/** The whole text of `explain("why")`: the plan with its operators numbered, and then the reasons for them. */
export function whyText({ physical, isAdaptive, context, use }: PlannedQuery, finished?: FinishedPlan): string {
  const explained = (plan: PhysicalPlan): string =>
    numberedPlanWithReasons(plan, { settings: context.settings }, use === "driver");
  if (!isAdaptive) return `== Physical Plan ==\n${explained(markReusedExchanges(physical))}\n`;
  if (finished) return `== Physical Plan, as adaptive execution ran it ==\n${explained(finished.plan)}\n`;
  const advice = "Adaptive execution may still change this plan. Collect the rows and ask again to see what it did.";
  return `== Physical Plan ==\n${explained(physical)}\n\n${advice}\n`;
}
