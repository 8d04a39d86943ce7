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

/** Text without wildcards or escapes, which may have a % before it and a % after it. */
const SIMPLE_PATTERN = /^(%?)([^%_\\]+)(%?)$/;

function testName(isOpenBefore: boolean, isOpenAfter: boolean): string {
  if (isOpenBefore) return isOpenAfter ? "contains" : "endswith";
  return isOpenAfter ? "startswith" : "=";
}

function simplified(expression: Expression): Expression {
  if (!isCall(expression, "like")) return expression;
  const [text, pattern] = expression.args;
  if (pattern.kind !== "literal" || typeof pattern.value !== "string") return expression;
  const match = SIMPLE_PATTERN.exec(pattern.value);
  if (!match) return expression;
  const [, before, part, after] = match;
  return call(testName(before === "%", after === "%"), text, literal(part, "string"));
}

export function likeSimplification(plan: LogicalPlan): LogicalPlan {
  return rewriteExpressions(plan, simplified);
}
