import { call } from "../../functions/call.js";
import { isCall, literal, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { rewriteExpressions } from "./rule.js";

function simplified(expression: Expression): Expression {
  if (!isCall(expression, "like")) return expression;
  const [text, pattern] = expression.args;
  const match =
    pattern.kind === "literal" && pattern.value !== null && /^(%?)([^%_\\]+)(%?)$/.exec(pattern.value as string);
  if (!match) return expression;
  const [, before, part, after] = match;
  return call(
    before && after ? "contains" : before ? "endswith" : after ? "startswith" : "=",
    text,
    literal(part, "string"),
  );
}

/** Most LIKE patterns need no regular expression. */
export function likeSimplification(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, simplified);
}
