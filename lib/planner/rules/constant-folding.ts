import { isDeterministic, isGenerator } from "../../functions/registry.js";
import { evaluateConstant } from "../../operators/evaluate.js";
import { literal, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { SparkError } from "../../values/errors.js";
import { rewriteExpressions } from "./rule.js";

/** The value of an operator whose operands are all literals. Anything else stays as it is. */
export function folded(expression: Expression): Expression {
  if (expression.kind !== "call" && expression.kind !== "cast" && expression.kind !== "inSet") return expression;
  if (!expression.args.every(({ kind }) => kind === "literal") || !isDeterministic(expression)) return expression;
  if (isGenerator(expression)) return expression;
  try {
    return literal(evaluateConstant(expression), expression.type);
  } catch (error) {
    // It may be in a branch that no row takes. If a row does reach it, it fails then.
    if (error instanceof SparkError) return expression;
    throw error;
  }
}

/** Computes once, while planning, what is the same for every row. */
export function constantFolding(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, folded);
}
