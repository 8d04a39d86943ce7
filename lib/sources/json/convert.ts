import { MICROS_PER_SECOND } from "../../values/calendar.js";
import { fitsLong, multiplyExact } from "../../values/long.js";
import { parseLong } from "../../values/parse.js";
import { elementType, isArray, type DataType, type Value } from "../../values/types.js";
import { formatValue, isDatetime, isFractional, isNumeric } from "../../values/type-traits.js";
import { fieldParser } from "../text/field-parser.js";
import type { JsonOptions } from "./options.js";
import { isWholeNumber, type Json } from "./parse.js";
import { escaped, quoted } from "./write.js";

/** Gives undefined for a value that is not of the type. */
export type Converter = (json: Json) => Value | undefined;

/** Spark takes these for numbers even in quotes. */
const NON_NUMERIC_NUMBER = /^(NaN|[+-]?Infinity|[+-]INF)$/;

const withInfinitySpelledOut = (text: string): string => text.replace("INF", "Infinity");

/** Here, though not when it writes a file, Spark escapes both halves of a character such as an emoji. */
const quotedAgain = (text: string): string => quoted(text).replace(/[\ud800-\udfff]/g, escaped);

/** The value as Spark would write it: with no spaces, with double quotes, and with each number in its usual form. */
function rewritten(json: Json): string {
  if (json === null) return "null";
  if (typeof json === "string") return quotedAgain(json);
  switch (json.kind) {
    case "boolean":
      return json.text;
    case "array":
      return `[${json.items.map(rewritten).join()}]`;
    case "object":
      return `{${json.names.map((name, index) => `${quotedAgain(name)}:${rewritten(json.values[index])}`).join()}}`;
    case "number": {
      if (isWholeNumber(json.text)) return String(BigInt(json.text));
      const number = Number(withInfinitySpelledOut(json.text));
      return Number.isFinite(number) ? formatValue(number, "double") : `"${number}"`;
    }
  }
}

function timestampOfSeconds(text: string): Value | undefined {
  const seconds = parseLong(text);
  const micros = seconds === null ? undefined : multiplyExact(seconds, MICROS_PER_SECOND);
  return micros !== undefined && fitsLong(micros) ? micros : undefined;
}

export function converterTo(type: DataType, options: JsonOptions): Converter {
  if (type === "string")
    return (json) =>
      json === null || typeof json === "string" ? json : options.keepsExactText ? json.text : rewritten(json);
  const parse = fieldParser(type, options);
  const convertElement = isArray(type) ? converterTo(elementType(type), options) : undefined;

  function fromNumber(text: string): Value | undefined {
    if (type === "timestamp") return timestampOfSeconds(text);
    if (!isNumeric(type)) return undefined;
    // As a whole number, zero has no sign.
    return parse(text === "-0" ? "0" : withInfinitySpelledOut(text)) ?? undefined;
  }

  function fromString(text: string): Value | undefined {
    if (isDatetime(type)) return text === "" ? undefined : (parse(text) ?? undefined);
    if (!isFractional(type)) return text === "" && options.allowsEmptyStrings ? null : undefined;
    return options.allowNonNumericNumbers && NON_NUMERIC_NUMBER.test(text) ? fromNumber(text) : undefined;
  }

  return (json) => {
    if (json === null) return null;
    if (typeof json === "string") return fromString(json);
    switch (json.kind) {
      case "number":
        return fromNumber(json.text);
      case "boolean":
        return type === "boolean" ? json.text === "true" : undefined;
      case "object":
        return undefined;
      case "array": {
        const items = convertElement && json.items.map(convertElement);
        return items?.includes(undefined) ? undefined : (items as Value[] | undefined);
      }
    }
  };
}
