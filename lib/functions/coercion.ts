import {
  arrayOf,
  elementType,
  entryFor,
  isArray,
  sameType,
  type DataType,
  type EvalMode,
  type TypeTable,
} from "../values/types.js";
import { isDatetime, isFractional, isIntegral, isNested, isNumeric } from "../values/type-traits.js";

// Which conversions Spark makes without being asked.

/** Of two numbers, the one of the higher rank is the wider. Other types have none. */
const WIDTH_RANKS: TypeTable<number | null> = {
  void: null,
  boolean: null,
  int: 1,
  long: 2,
  float: 3,
  double: 4,
  string: null,
  date: null,
  timestamp: null,
  array: () => null,
};

/** The type that holds the values of both types, without going through text. */
export function tightestCommonType(a: DataType, b: DataType, mode: EvalMode): DataType | undefined {
  if (sameType(a, b) || b === "void") return a;
  if (a === "void") return b;
  if (isArray(a) && isArray(b)) {
    const element = tightestCommonType(elementType(a), elementType(b), mode);
    return element && arrayOf(element);
  }
  if (isDatetime(a) && isDatetime(b)) return "timestamp";
  const rankOfA = entryFor(WIDTH_RANKS, a);
  const rankOfB = entryFor(WIDTH_RANKS, b);
  if (rankOfA === null || rankOfB === null) return undefined;
  const wider = rankOfA > rankOfB ? a : b;
  // A float cannot hold every int.
  return wider === "float" && mode !== "legacy" ? "double" : wider;
}

/** The type that the branches of a CASE, or the sides of a union, are brought to. */
export function widerType(a: DataType, b: DataType, mode: EvalMode): DataType | undefined {
  const tightest = tightestCommonType(a, b, mode);
  if (tightest || (a !== "string" && b !== "string")) return tightest;
  const other = a === "string" ? b : a;
  if (isNested(other)) return undefined;
  if (mode === "legacy") return other === "boolean" ? undefined : "string";
  if (isIntegral(other)) return "long";
  return isFractional(other) ? "double" : other;
}

export function commonType(types: readonly DataType[], mode: EvalMode, combine = widerType): DataType | undefined {
  return types.reduce<DataType | undefined>((found, type) => found && combine(found, type, mode), "void");
}

/** The type in which two values are compared. */
export function comparisonType(a: DataType, b: DataType, mode: EvalMode): DataType | undefined {
  if (mode !== "legacy" || isNested(a) || isNested(b)) return widerType(a, b, mode);
  const tightest = tightestCommonType(a, b, mode);
  if (tightest) return tightest;
  if (a === "string") return b;
  return b === "string" ? a : undefined;
}

/** Whether a function that takes `wanted` accepts `given`. */
export function acceptsImplicitly(given: DataType, wanted: DataType): boolean {
  if (sameType(given, wanted) || given === "void") return true;
  if (isNested(given) || isNested(wanted)) return false;
  if (given === "string" || wanted === "string") return true;
  return (isNumeric(given) && isNumeric(wanted)) || (isDatetime(given) && isDatetime(wanted));
}
