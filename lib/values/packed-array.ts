import { elementType, isArray, type DataType, type Value } from "./types.js";
import { isFractional, isStoredAsLong } from "./type-traits.js";

// An array is kept packed in its row's bytes, as in Spark's row format, so every kernel that moves strings moves arrays
// too. The bytes are JSON, with the numbers that JSON cannot hold as strings.

function packed(value: Value): unknown {
  if (Array.isArray(value)) return value.map(packed);
  if (Object.is(value, -0)) return "-0";
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}

function unpacked(value: Value, type: DataType): Value {
  if (value === null) return null;
  if (isArray(type)) {
    const element = elementType(type);
    return (value as Value[]).map((item) => unpacked(item, element));
  }
  if (typeof value !== "string") return value;
  return isStoredAsLong(type) ? BigInt(value) : isFractional(type) ? Number(value) : value;
}

export const packArray = (values: Value): string => JSON.stringify(packed(values));
export const unpackArray = (text: string, type: DataType): Value[] => unpacked(JSON.parse(text), type) as Value[];
