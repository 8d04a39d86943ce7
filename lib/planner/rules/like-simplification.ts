// LikeSimplification turns a LIKE that has wildcards only at its ends into a test for a prefix, a suffix, a substring
// or equality. Those need no regular expression, and can be handed to a data source.
//
// Example:
//   states.filter("name LIKE 'New%'")
// Before LikeSimplification:
//   Filter name LIKE New%
//   +- Relation [abbr,name] parquet
// After LikeSimplification:
//   Filter StartsWith(name, New)
//   +- Relation [abbr,name] parquet
//
// An underscore stands for exactly one character, which none of those tests can say.
// Counter-example:
//   states.filter("name LIKE 'N_w%'")
// Unchanged by LikeSimplification:
//   Filter (isnotnull(name) AND name LIKE N_w%)
//   +- Relation [abbr,name] parquet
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

export function likeSimplification(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, simplified);
}
