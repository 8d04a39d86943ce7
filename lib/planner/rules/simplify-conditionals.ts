import { isCall, isLiteral, literal, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { rewriteExpressions } from "./rule.js";

function simplified(expression: Expression): Expression {
  if (!isCall(expression, "when", "if") || expression.args[0].kind !== "literal") return expression;
  const [test, value, ...rest] = expression.args;
  if (isLiteral(test, true)) return value;
  return rest.length > 1 ? { ...expression, args: rest } : (rest[0] ?? literal(null, expression.type));
}

/** Settles a CASE or IF whose first test is constant. */
export function simplifyConditionals(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, simplified);
}
