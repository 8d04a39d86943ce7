import { makeCall } from "../../functions/call.js";
import { castFunction } from "../../functions/cast.js";
import { literal, type Call, type Expression } from "../../plan/expression.js";
import type { Syntax } from "../../plan/syntax.js";
import { isArray, type EvalMode, type Value } from "../../values/types.js";

type LiteralSyntax = Syntax & { kind: "literal" };

const LONGEST_PLAIN_LIST = 1000;

export function isKeySet(list: readonly Syntax[]): list is readonly LiteralSyntax[] {
  return list.length > LONGEST_PLAIN_LIST && list.every((item) => item.kind === "literal" && !isArray(item.type));
}

/** A very long IN list becomes a set at once, or every optimizer rule would walk its million constants. */
export function keySet(tested: Expression, list: readonly LiteralSyntax[], mode: EvalMode): Expression {
  const givenTypes = [...new Set(list.map(({ type }) => type))];
  const [operand] = (makeCall("in", [tested, ...givenTypes.map((type) => literal(null, type))], mode) as Call).args;
  const casts = new Map(
    givenTypes.map((type) => [type, castFunction(type, operand.type, mode) as (value: Value) => Value]),
  );
  const members = new Set<Value>();
  for (const { value, type } of list) members.add(value === null ? null : (casts.get(type)?.(value) ?? null));
  return {
    kind: "inSet",
    type: "boolean",
    nullable: operand.nullable || members.has(null),
    args: [operand],
    values: [...members],
  };
}
