import { buildVector } from "../../columns/build.js";
import { parseSpans } from "../../columns/from-text.js";
import { spansOfStrings } from "../../columns/spans.js";
import { spellingOf } from "../../columns/spelling.js";
import { spellVector } from "../../columns/to-text.js";
import { stringReader, type StringVector, type Vector } from "../../columns/vector.js";
import { castFunction } from "../../functions/cast.js";
import type { Cast } from "../../plan/expression.js";
import type { DataType, Value } from "../../values/types.js";
import type { Shortcut } from "./shortcut.js";

// Casts between strings and numbers, booleans, dates or timestamps. The kernels take the values that are spelled in the
// usual way, and the row function takes the others, so it is that which refuses malformed text.

function parseStrings(strings: StringVector, to: DataType, castOne: (text: string) => Value): Vector {
  return parseSpans(spansOfStrings(strings), to, "plain", (rows) => {
    const read = stringReader(strings, rows.length);
    return buildVector(to, rows.length, (index) => castOne(read(rows[index])));
  });
}

export function textCast({ args: [{ type: from }], type: to, mode, zone }: Cast): Shortcut | undefined {
  if (from !== "string" && to !== "string") return undefined;
  const other = from === "string" ? to : from;
  // The kernels know no time zone but UTC.
  if (!spellingOf(other) || (other === "timestamp" && zone !== undefined)) return undefined;
  const castOne = castFunction(from, to, mode, zone) as (value: NonNullable<Value>) => Value;
  return ([operand]) => {
    if ("constant" in operand) return undefined;
    if (operand.type === "string") return parseStrings(operand, to, castOne);
    return spellVector(operand, "cast", (value) => castOne(value) as string);
  };
}
