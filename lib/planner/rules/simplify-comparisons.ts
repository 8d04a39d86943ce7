import { call } from "../../functions/call.js";
import { isCall, isLiteral, literal, type Call, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { MIRRORED } from "../../plan/text/pushed-filters.js";
import { MAX_INT, MIN_INT } from "../../values/long.js";
import { rewriteExpressions } from "./rule.js";
import { sameType } from "../../values/types.js";

/** `cast(n as double) > 2.5` is `n > 2`, and only a bare column can be pushed to a data source. */
function withoutCast(name: string, cast: Expression, constant: Expression): Expression | undefined {
  if (cast.kind !== "cast" || constant.kind !== "literal" || typeof constant.value !== "number") return undefined;
  const [column] = cast.args;
  const { value } = constant;
  const isWidened = cast.type === "long" || cast.type === "double";
  if (column.type !== "int" || !isWidened || !(value > MIN_INT && value < MAX_INT)) return undefined;
  if (Number.isInteger(value)) return call(name, column, literal(value + 0, "int"));
  if (name.startsWith(">")) return call(">", column, literal(Math.floor(value), "int"));
  return name === "<" || name === "<=" ? call("<=", column, literal(Math.floor(value), "int")) : undefined;
}

function simplified(comparison: Call, mirrored: string): Expression {
  const [left, right] = comparison.args;
  if (isCall(comparison, "=") && isLiteral(right, true)) return left;
  if (isCall(comparison, "=") && isLiteral(right, false)) return call("not", left);
  return withoutCast(comparison.name, left, right) ?? withoutCast(mirrored, right, left) ?? comparison;
}

/** Drops casts that change nothing, and comparisons with true. */
export function simplifyComparisons(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, (expression) => {
    if (expression.kind === "cast" && sameType(expression.args[0].type, expression.type)) return expression.args[0];
    const mirrored = expression.kind === "call" && MIRRORED.get(expression.name);
    return mirrored ? simplified(expression as Call, mirrored) : expression;
  });
}
