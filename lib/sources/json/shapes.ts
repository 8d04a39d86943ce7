import { parseLong } from "../../values/parse.js";
import { fieldParser } from "../text/field-parser.js";
import type { JsonOptions } from "./options.js";
import { isWholeNumber, type Json } from "./parse.js";

/**
 * The type that Spark would infer for some JSON values. It can be one that this engine lacks, because Spark's result
 * for a column depends on those: a decimal beside a double is a double, and a column of empty objects is left out.
 */
export type Shape =
  | { readonly kind: "void" | "boolean" | "long" | "double" | "string" | "timestamp" }
  | { readonly kind: "decimal"; readonly wholeDigits: number; readonly scale: number }
  | { readonly kind: "array"; readonly element: Shape }
  | { readonly kind: "object"; readonly hasFields: boolean };

export const VOID: Shape = { kind: "void" };
const BOOLEAN: Shape = { kind: "boolean" };
const LONG: Shape = { kind: "long" };
const DOUBLE: Shape = { kind: "double" };
const STRING: Shape = { kind: "string" };
const TIMESTAMP: Shape = { kind: "timestamp" };

const MOST_DECIMAL_DIGITS = 38;
const LONG_AS_DECIMAL = { wholeDigits: 20, scale: 0 };

function decimalOrDouble(wholeDigits: number, scale: number): Shape {
  return wholeDigits + scale > MOST_DECIMAL_DIGITS ? DOUBLE : { kind: "decimal", wholeDigits, scale };
}

/** The narrowest shape for a number's digits, or undefined if the text is not a decimal number. */
function decimalShapeOf(text: string): Shape | undefined {
  const parts = /^[+-]?(?=\.?\d)0*(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  if (!parts) return undefined;
  const [, whole, fraction = "", exponent = "0"] = parts;
  return decimalOrDouble(Math.max(0, whole.length + +exponent), Math.max(0, fraction.length - +exponent));
}

const isNumber = ({ kind }: Shape): boolean => kind === "long" || kind === "double" || kind === "decimal";

/** The shape that holds the values of both. A string holds anything. */
export function merged(a: Shape, b: Shape): Shape {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (a.kind === "array" && b.kind === "array") return { kind: "array", element: merged(a.element, b.element) };
  if (a.kind === "object" && b.kind === "object") return a.hasFields ? a : b;
  if (a.kind === b.kind && a.kind !== "decimal") return a;
  if (!isNumber(a) || !isNumber(b)) return STRING;
  if (a.kind === "double" || b.kind === "double") return DOUBLE;
  const [first, second] = [a, b].map((shape) => (shape.kind === "decimal" ? shape : LONG_AS_DECIMAL));
  return decimalOrDouble(Math.max(first.wholeDigits, second.wholeDigits), Math.max(first.scale, second.scale));
}

/** The shape inside any arrays. */
export const innermost = (shape: Shape): Shape => (shape.kind === "array" ? innermost(shape.element) : shape);

/** Spark leaves out a field that has no name, or nothing in it. */
export function isLeftOut(name: string, shape: Shape, options: JsonOptions): boolean {
  const inner = innermost(shape);
  if (inner.kind === "void" && options.dropFieldIfAllNull) return true;
  return name === "" || (inner.kind === "object" && !inner.hasFields);
}

export function shapeFinder(options: JsonOptions): (json: Json) => Shape {
  const { primitivesAsString, prefersDecimal, inferTimestamp } = options;
  // With a format, inference takes only what fits it, even where a scan would fall back on a cast.
  const parseTimestamp = options.timestampPattern?.parse ?? fieldParser("timestamp", options);

  function shapeOfString(text: string): Shape {
    // Some writers give an empty string for a null.
    if (text === "") return VOID;
    const decimal = prefersDecimal ? decimalShapeOf(text.replaceAll(",", "")) : undefined;
    if (decimal?.kind === "decimal") return decimal;
    return inferTimestamp && parseTimestamp(text) !== null ? TIMESTAMP : STRING;
  }

  function shapeOfNumber(text: string): Shape {
    if (isWholeNumber(text)) return parseLong(text) === null ? (decimalShapeOf(text) ?? DOUBLE) : LONG;
    return prefersDecimal ? (decimalShapeOf(text) ?? DOUBLE) : DOUBLE;
  }

  return function shapeOf(json): Shape {
    if (json === null) return VOID;
    if (typeof json === "string") return shapeOfString(json);
    switch (json.kind) {
      case "boolean":
        return primitivesAsString ? STRING : BOOLEAN;
      case "number":
        return primitivesAsString ? STRING : shapeOfNumber(json.text);
      case "array":
        return { kind: "array", element: json.items.map(shapeOf).reduce(merged, VOID) };
      case "object":
        return {
          kind: "object",
          hasFields: json.names.some((name, index) => !isLeftOut(name, shapeOf(json.values[index]), options)),
        };
    }
  };
}
