import { allOf, call } from "../functions/call.js";
import { conjuncts, isCall, literal, readsOnly, references, type Expression } from "../plan/expression.js";
import { SIDES } from "../plan/join.js";
import { outputOf, type Logical } from "../plan/logical.js";
import { isFractional, traitsOf } from "../values/type-traits.js";

/** Makes -0.0 the same key as 0.0. */
export const normalized = (key: Expression): Expression =>
  isFractional(key.type) ? call("normalizenanandzero", key) : key;

/** A null key matches nothing, so `<=>` joins on a stand-in for null and on whether it is one. */
function nullSafe(key: Expression): Expression[] {
  const standIn = traitsOf(key.type).zero;
  return key.type === "void"
    ? [call("isnull", key)]
    : [call("coalesce", key, literal(standIn, key.type)), call("isnull", key)];
}

/** Splits a join's condition into keys that must be equal, for each side, and the rest. Only keys can be hashed or sorted. */
export function splitCondition({ condition, children }: Logical<"Join">): { keys: Expression[][]; rest?: Expression } {
  const keys: Expression[][] = [[], []];
  const rest = (condition ? conjuncts(condition) : []).filter((part) => {
    if (!isCall(part, "=", "<=>")) return true;
    const pair = children.map((child) =>
      part.args.find((arg) => references([arg]).length > 0 && readsOnly([arg], outputOf(child))),
    );
    if (pair.includes(undefined)) return true;
    for (const side of SIDES) {
      const own = part.name === "=" ? [pair[side] as Expression] : nullSafe(pair[side] as Expression);
      keys[side].push(...own.map(normalized));
    }
    return false;
  });
  return { keys, rest: rest.length > 0 ? allOf(rest) : undefined };
}
