import { MICROS_PER_SECOND } from "../../values/calendar.js";
import { fitsLong, multiplyExact } from "../../values/long.js";
import { parseLong } from "../../values/parse.js";
import { entryFor, type DataType, type TypeTable, type Value } from "../../values/types.js";
import { formatValue } from "../../values/type-traits.js";
import { fieldParser } from "../text/field-parser.js";
import type { JsonOptions } from "./options.js";
import { isWholeNumber, type Json } from "./parse.js";
import { escaped, quoted } from "./write.js";

/** Gives undefined for a value that is not of the type. */
export type Converter = (json: Json) => Value | undefined;

/** The words that Spark reads as numbers even when they are in quotes. */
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

/** How a type takes each kind of JSON value. A kind that is left out is malformed in a column of that type. */
interface Conversions {
  readonly string?: (text: string) => Value | undefined;
  readonly number?: (text: string) => Value | undefined;
  readonly boolean?: (text: string) => Value;
  readonly array?: (items: readonly Json[]) => Value | undefined;
}

function converterOf(conversions: Conversions): Converter {
  const { string: fromString, number: fromNumber, boolean: fromBoolean, array: fromArray } = conversions;
  return (json) => {
    if (json === null) return null;
    if (typeof json === "string") return fromString?.(json);
    switch (json.kind) {
      case "number":
        return fromNumber?.(json.text);
      case "boolean":
        return fromBoolean?.(json.text);
      case "array":
        return fromArray?.(json.items);
      case "object":
        return undefined;
    }
  };
}

/** A STRING column takes any JSON value, as its text. */
function stringConverter({ keepsExactText }: JsonOptions): Converter {
  return (json) => {
    if (json === null || typeof json === "string") return json;
    return keepsExactText ? json.text : rewritten(json);
  };
}

function itemsConverter(element: DataType, options: JsonOptions): Conversions["array"] {
  const convertElement = converterTo(element, options);
  return (items) => {
    const values = items.map(convertElement);
    return values.includes(undefined) ? undefined : (values as Value[]);
  };
}

export function converterTo(type: DataType, options: JsonOptions): Converter {
  const parse = fieldParser(type, options);

  function number(text: string): Value | undefined {
    // As a whole number, zero has no sign.
    return parse(text === "-0" ? "0" : withInfinitySpelledOut(text)) ?? undefined;
  }

  function quotedNumber(text: string): Value | undefined {
    return options.allowNonNumericNumbers && NON_NUMERIC_NUMBER.test(text) ? number(text) : undefined;
  }

  function datetime(text: string): Value | undefined {
    return text === "" ? undefined : (parse(text) ?? undefined);
  }

  function emptyAsNull(text: string): Value | undefined {
    return text === "" && options.allowsEmptyStrings ? null : undefined;
  }

  const converters: TypeTable<Converter> = {
    void: converterOf({ string: emptyAsNull }),
    boolean: converterOf({ string: emptyAsNull, boolean: (text) => text === "true" }),
    int: converterOf({ string: emptyAsNull, number }),
    long: converterOf({ string: emptyAsNull, number }),
    float: converterOf({ string: quotedNumber, number }),
    double: converterOf({ string: quotedNumber, number }),
    string: stringConverter(options),
    date: converterOf({ string: datetime }),
    timestamp: converterOf({ string: datetime, number: timestampOfSeconds }),
    array: ({ element }) => converterOf({ string: emptyAsNull, array: itemsConverter(element, options) }),
  };
  return entryFor(converters, type);
}
