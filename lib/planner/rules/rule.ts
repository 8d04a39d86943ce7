import { rewriteUp, type Expression, type NextId } from "../../plan/expression.js";
import { mapExpressions, type LogicalPlan } from "../../plan/logical.js";
import type { Settings } from "../../plan/settings.js";
import { transformUp } from "../../plan/tree.js";
import type { PlacedLayout } from "../../sources/write-files.js";

export interface PlanningContext {
  readonly settings: Settings;
  readonly nextId: NextId;
  /** Set when the rows are to be written to files. */
  readonly layout?: PlacedLayout;
  /** Adaptive execution is planning the rest of a running query, whose warnings have been given. */
  readonly isReplanning?: boolean;
}

/** Turns a plan into one that gives the same rows. */
export type Rule = (plan: LogicalPlan, context: PlanningContext) => LogicalPlan;

/** Applies `rewrite` to every part of every expression in the plan, innermost first. */
export function rewriteExpressions(plan: LogicalPlan, rewrite: (expression: Expression) => Expression): LogicalPlan {
  return transformUp(plan, (node) => mapExpressions(node, (expression) => rewriteUp(expression, rewrite)));
}
