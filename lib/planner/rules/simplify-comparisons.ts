// These rules leave a bare column on one side of a comparison, which is the only form that a data source can use to
// skip rows. UnwrapCastInBinaryComparison moves a cast from the column to the constant.
//
// Example:
//   tickets.filter("code > 20.5D")
// Before UnwrapCastInBinaryComparison:
//   Filter (cast(code as double) > 20.5)
//   +- Relation [id,state,code,fine] parquet
// After UnwrapCastInBinaryComparison:
//   Filter (code > 20)
//   +- Relation [id,state,code,fine] parquet
//
// SimplifyCasts drops a cast to the type that a value already has.
// Example:
//   tickets.filter("CAST(code AS INT) > 20")
// Before SimplifyCasts:
//   Filter (cast(code as int) > 20)
//   +- Relation [id,state,code,fine] parquet
// After SimplifyCasts:
//   Filter (code > 20)
//   +- Relation [id,state,code,fine] parquet
//
// SimplifyBinaryComparison drops a comparison with true or false.
// Example:
//   tickets.filter("(code > 20) = true")
// Before SimplifyBinaryComparison:
//   Filter ((code > 20) = true)
//   +- Relation [id,state,code,fine] parquet
// After SimplifyBinaryComparison:
//   Filter (code > 20)
//   +- Relation [id,state,code,fine] parquet
//
// A cast that loses digits stays: a fine of 35.5 passes this test, and would fail fine = 35.
// Counter-example:
//   tickets.filter("CAST(fine AS INT) = 35")
// Unchanged by UnwrapCastInBinaryComparison:
//   Filter (isnotnull(fine) AND (cast(fine as int) = 35))
//   +- Relation [id,state,code,fine] parquet
import { call } from "../../functions/call.js";
import { isCall, isLiteral, literal, type Expression } from "../../plan/expression.js";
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
  // Adding 0 turns -0.0 into 0, since an int has no negative zero.
  if (Number.isInteger(value)) return call(name, column, literal(value + 0, "int"));
  if (name.startsWith(">")) return call(">", column, literal(Math.floor(value), "int"));
  return name === "<" || name === "<=" ? call("<=", column, literal(Math.floor(value), "int")) : undefined;
}

export function unwrapCastInBinaryComparison(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, (expression) => {
    if (expression.kind !== "call") return expression;
    const mirrored = MIRRORED.get(expression.name);
    if (!mirrored) return expression;
    const [left, right] = expression.args;
    return withoutCast(expression.name, left, right) ?? withoutCast(mirrored, right, left) ?? expression;
  });
}

export function simplifyBinaryComparison(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, (expression) => {
    if (!isCall(expression, "=")) return expression;
    const [left, right] = expression.args;
    if (isLiteral(right, true)) return left;
    return isLiteral(right, false) ? call("not", left) : expression;
  });
}

export function simplifyCasts(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, (expression) =>
    expression.kind === "cast" && sameType(expression.args[0].type, expression.type) ? expression.args[0] : expression,
  );
}
