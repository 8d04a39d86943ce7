// NullPropagation uses what is known about nulls. Most functions of a null are null, a column that is never null needs
// no test, and coalesce never gets past such a column. Counting such a column is counting rows, so the column need not
// be read.
//
// Example:
//   spark.range(100).selectExpr("count(id) AS n")
// Before NullPropagation:
//   Aggregate [count(id) AS n]
//   +- Range (0, 100, step=1, splits=Some(2))
// After NullPropagation:
//   Aggregate [count(1) AS n]
//   +- Range (0, 100, step=1, splits=Some(2))
//
// Any column of a file may hold nulls, which count(id) must skip.
// Counter-example:
//   tickets.selectExpr("count(id) AS n")
// Unchanged by NullPropagation:
//   Aggregate [count(id) AS n]
//   +- Project [id]
//      +- Relation [id,state,code,fine] parquet
import { call } from "../../functions/call.js";
import { propagatesNull } from "../../functions/registry.js";
import { isCall, isLiteral, literal, operands, type Call, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { rewriteExpressions } from "./rule.js";

const isNull = (expression: Expression): boolean => isLiteral(expression, null);

/** Drops the arguments that are null, and those after one that never is. */
function simplifiedCoalesce(coalesce: Call): Expression {
  const possible = coalesce.args.filter((arg) => !isNull(arg));
  const firstCertain = possible.findIndex(({ nullable }) => !nullable);
  const reached = firstCertain < 0 ? possible : possible.slice(0, firstCertain + 1);
  if (reached.length <= 1) return reached.at(0) ?? coalesce.args[0];
  return reached.length === coalesce.args.length ? coalesce : { ...coalesce, args: reached };
}

function simplified(expression: Expression): Expression {
  const args = operands(expression);
  if (expression.kind === "aggregate" && expression.name === "count") {
    if (expression.args.some(isNull)) return literal(0, "long");
    const countsAll = !expression.distinct && expression.args.every(({ nullable }) => !nullable);
    return countsAll ? { ...expression, args: [literal(1, "int")] } : expression;
  }
  if (expression.kind === "window" && expression.name === "count" && expression.args.every(({ nullable }) => !nullable))
    return { ...expression, args: [literal(1, "int")] };
  if (isCall(expression, "isnull", "isnotnull") && !args[0].nullable)
    return literal(expression.name === "isnotnull", "boolean");
  if (isCall(expression, "<=>") && args.some(isNull)) return call("isnull", isNull(args[0]) ? args[1] : args[0]);
  if (isCall(expression, "coalesce")) return simplifiedCoalesce(expression);
  return propagatesNull(expression) && args.some(isNull) ? literal(null, expression.type) : expression;
}

export function nullPropagation(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, simplified);
}
