// A branch of AND, OR, CASE or coalesce sees only the rows that reach it, since it might fail on the others, or be slow.
// Picking out those rows takes time too. So a branch that is quick and cannot fail is computed for all of them.

import type { Expression } from "../../plan/expression.js";
import { traitsOf, type Storage } from "../../values/type-traits.js";

const COMPARISONS = new Set(["=", "<", "<=", ">", ">=", "in"]);
const QUICKLY_COMPARED: readonly Storage[] = ["int", "long", "double"];

/** Whether the values need no computing. */
export const isAtHand = ({ kind }: Expression): boolean => kind === "attribute" || kind === "literal";

const isNumberAtHand = (operand: Expression): boolean =>
  isAtHand(operand) && QUICKLY_COMPARED.includes(traitsOf(operand.type).storage);

const isConstant = (item: Expression): boolean => item.kind === "literal" && item.value !== null;

/** This many levels of logic are looked into, which keeps a chain of thousands of ORs from being walked at each link. */
const DEEPEST_LOGIC = 3;

/** Whether a test cannot fail, and takes less time than picking out rows does. */
export function isQuickTest(test: Expression, levelsLeft = DEEPEST_LOGIC): boolean {
  if (test.kind !== "call") return isAtHand(test);
  const { name, args } = test;
  if (name === "in" && !args.slice(1).every(isConstant)) return false;
  if (COMPARISONS.has(name)) return args.every(isNumberAtHand);
  if (name === "isnull" || name === "isnotnull") return isAtHand(args[0]);
  const isLogic = name === "not" || name === "and" || name === "or";
  return isLogic && levelsLeft > 0 && args.every((arg) => isQuickTest(arg, levelsLeft - 1));
}
