// SimplifyConditionals settles a CASE or an IF whose first test is constant, as it often is when a program builds a
// query from its options. The branch that is never taken goes, and the columns that only it used need not be read.
//
// Example:
//   tickets.selectExpr("if(1 > 2, fine * 2, fine) AS owed")
// Before SimplifyConditionals:
//   Project [if (false) (fine * 2.0) else fine AS owed]
//   +- Relation [id,state,code,fine] parquet
// After SimplifyConditionals:
//   Project [fine AS owed]
//   +- Relation [id,state,code,fine] parquet
//
// A test that reads a column has to be made for each row.
// Counter-example:
//   tickets.selectExpr("if(code > 2, fine * 2, fine) AS owed")
// Unchanged by SimplifyConditionals:
//   Project [if ((code > 2)) (fine * 2.0) else fine AS owed]
//   +- Relation [id,state,code,fine] parquet
import { isCall, isLiteral, literal, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { rewriteExpressions } from "./rule.js";

function simplified(expression: Expression): Expression {
  if (!isCall(expression, "when", "if") || expression.args[0].kind !== "literal") return expression;
  const [test, value, ...rest] = expression.args;
  if (isLiteral(test, true)) return value;
  // The first test is never true. What is left is more tests, or only the ELSE value, or nothing.
  return rest.length > 1 ? { ...expression, args: rest } : (rest[0] ?? literal(null, expression.type));
}

export function simplifyConditionals(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, simplified);
}
