// BooleanSimplification drops the constant and repeated parts of conditions, and moves NOT inwards by De Morgan's laws.
// That often leaves plain comparisons joined by AND, which can be pushed down one by one and handed to a data source.
//
// Example:
//   tickets.filter("NOT (code < 20 OR id > 100)")
// Before BooleanSimplification:
//   Filter NOT ((code < 20) OR (id > 100))
//   +- Relation [id,state,code,fine] parquet
// After BooleanSimplification:
//   Filter ((code >= 20) AND (id <= 100))
//   +- Relation [id,state,code,fine] parquet
//
// SQL has a third truth value. A null code makes this condition null, so it cannot be replaced by true.
// Counter-example:
//   tickets.filter("code < 20 OR code >= 20")
// Unchanged by BooleanSimplification:
//   Filter ((code < 20) OR (code >= 20))
//   +- Relation [id,state,code,fine] parquet
import { call } from "../../functions/call.js";
import { isDeterministic } from "../../functions/registry.js";
import { isCall, isLiteral, sameExpression, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { rewriteExpressions } from "./rule.js";

const OPPOSITES = new Map(
  Object.entries({ "<": ">=", "<=": ">", ">": "<=", ">=": "<", isnull: "isnotnull", isnotnull: "isnull" }),
);

/** The opposite of a condition, with its NOT as far in as it can go. */
function negation(condition: Expression): Expression {
  if (condition.kind !== "call") return call("not", condition);
  if (condition.name === "not") return condition.args[0];
  if (isCall(condition, "and", "or"))
    return call(condition.name === "and" ? "or" : "and", ...condition.args.map(negation));
  const opposite = OPPOSITES.get(condition.name);
  return opposite ? { ...condition, name: opposite } : call("not", condition);
}

function simplified(expression: Expression): Expression {
  if (isCall(expression, "not")) {
    const negated = negation(expression.args[0]);
    const isUnchanged = isCall(negated, "not") && negated.args[0] === expression.args[0];
    return isUnchanged ? expression : negated;
  }
  if (!isCall(expression, "and", "or")) return expression;
  const [left, right] = expression.args;
  // One true decides an OR, and one false decides an AND. The other constant changes nothing.
  const deciding = expression.name === "or";
  if (isLiteral(left, deciding) || isLiteral(right, !deciding)) return left;
  if (isLiteral(right, deciding) || isLiteral(left, !deciding)) return right;
  return sameExpression(left, right) && isDeterministic(left) ? left : expression;
}

export function booleanSimplification(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, simplified);
}
