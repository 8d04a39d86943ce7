import { call } from "../../functions/call.js";
import { distinctExpressions, isCall, literal, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { isArray } from "../../values/types.js";
import { rewriteExpressions } from "./rule.js";

/** Spark's default for `spark.sql.optimizer.inSetConversionThreshold`. */
const LONGEST_LIST = 10;

function optimized(expression: Expression): Expression {
  if (!isCall(expression, "in")) return expression;
  const [value, ...given] = expression.args;
  if (!given.every((item) => item.kind === "literal")) return expression;
  const list = distinctExpressions(given);
  if (list.length === 0) return literal(false, "boolean");
  if (list.length === 1) return call("=", value, list[0]);
  if (list.length <= LONGEST_LIST || isArray(value.type)) return { ...expression, args: [value, ...list] };
  return {
    kind: "inSet",
    type: "boolean",
    nullable: expression.nullable,
    args: [value],
    values: list.map((item) => item.value),
  };
}

/** A list of one is a comparison, and a long list is a hash set. */
export function optimizeIn(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, optimized);
}
