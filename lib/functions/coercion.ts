import {
  arrayOf,
  elementType,
  isArray,
  sameType,
  type AtomicType,
  type DataType,
  type EvalMode,
} from "../values/types.js";
import { isDatetime, isFractional, isIntegral, isNumeric } from "../values/type-traits.js";

// Which conversions Spark makes without being asked.

const NUMBERS_BY_WIDTH: readonly AtomicType[] = ["int", "long", "float", "double"];

const widthRank = (type: DataType): number => NUMBERS_BY_WIDTH.findIndex((number) => number === type);

/** The type that holds both without going through text. */
export function tightestCommonType(a: DataType, b: DataType, mode: EvalMode): DataType | undefined {
  if (sameType(a, b) || b === "void") return a;
  if (a === "void") return b;
  if (isArray(a) && isArray(b)) {
    const element = tightestCommonType(elementType(a), elementType(b), mode);
    return element && arrayOf(element);
  }
  if (isDatetime(a) && isDatetime(b)) return "timestamp";
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  const wider = widthRank(a) > widthRank(b) ? a : b;
  // A float cannot hold every int.
  return wider === "float" && mode !== "legacy" ? "double" : wider;
}

/** The type that the branches of a CASE, or the sides of a union, are brought to. */
export function widerType(a: DataType, b: DataType, mode: EvalMode): DataType | undefined {
  const tightest = tightestCommonType(a, b, mode);
  if (tightest || (a !== "string" && b !== "string")) return tightest;
  const other = a === "string" ? b : a;
  if (isArray(other)) return undefined;
  if (mode === "legacy") return other === "boolean" ? undefined : "string";
  return isIntegral(other) ? "long" : isFractional(other) ? "double" : other;
}

export function commonType(types: readonly DataType[], mode: EvalMode, combine = widerType): DataType | undefined {
  return types.reduce<DataType | undefined>((found, type) => found && combine(found, type, mode), "void");
}

/** The type in which two values are compared. */
export function comparisonType(a: DataType, b: DataType, mode: EvalMode): DataType | undefined {
  if (mode !== "legacy" || isArray(a) || isArray(b)) return widerType(a, b, mode);
  return tightestCommonType(a, b, mode) ?? (a === "string" ? b : b === "string" ? a : undefined);
}

/** Whether a function that takes `wanted` accepts `given`. */
export function acceptsImplicitly(given: DataType, wanted: DataType): boolean {
  if (sameType(given, wanted) || given === "void") return true;
  if (isArray(given) || isArray(wanted)) return false;
  if (given === "string" || wanted === "string") return true;
  return (isNumeric(given) && isNumeric(wanted)) || (isDatetime(given) && isDatetime(wanted));
}
