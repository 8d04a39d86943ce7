// A branch of AND, OR, CASE or coalesce sees only the rows that reach it, since it might fail on the others, or be slow.
// Picking out those rows takes time too. So a branch that is cheap and cannot fail is computed for all of them.

import { isFixed } from "../../columns/vector.js";
import type { Expression } from "../../plan/expression.js";

const COMPARISONS = new Set(["=", "<", "<=", ">", ">=", "in"]);
const LOGIC = new Set(["not", "and", "or", "isnull", "isnotnull"]);
/** These wrap round where other arithmetic would fail. */
const DAY_ARITHMETIC = new Set(["date_add", "date_sub", "datediff"]);

/** Whether the values need no computing. */
export const isAtHand = ({ kind }: Expression): boolean => kind === "attribute" || kind === "literal";

/** This many levels are looked into, which keeps a chain of thousands of ORs from being walked at each link. */
const DEEPEST = 4;

function isMadeOfSafeSteps(
  expression: Expression,
  canCompare: (operand: Expression) => boolean,
  levelsLeft = DEEPEST,
): boolean {
  if (expression.kind !== "call") return isAtHand(expression);
  const { name, args } = expression;
  const isSafeStep = COMPARISONS.has(name) ? args.every(canCompare) : LOGIC.has(name) || DAY_ARITHMETIC.has(name);
  return isSafeStep && levelsLeft > 0 && args.every((arg) => isMadeOfSafeSteps(arg, canCompare, levelsLeft - 1));
}

/** Whether a test cannot fail, and takes less time than picking out even a few rows does. */
export const isQuickTest = (test: Expression): boolean => isMadeOfSafeSteps(test, ({ type }) => isFixed(type));

/** Whether a test cannot fail. It may compare strings, which is worth doing for all rows if many reach it. */
export const isSafeTest = (test: Expression): boolean =>
  isMadeOfSafeSteps(test, ({ type }) => isFixed(type) || type === "string");
