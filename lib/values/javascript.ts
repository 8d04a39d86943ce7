import { inspect, types } from "node:util";
import { dateOfTimestamp, startOfDay } from "./calendar.js";
import { SparkError } from "./errors.js";
import { fitsInt, fitsLong, floorQuotient, multiplyExact, toLong } from "./long.js";
import { parseDate, parseTimestamp } from "./parse.js";
import { arrayOf, elementType, isArray, sameType, type DataType, type Long, type Value } from "./types.js";
import { isIntegral, isNumeric, quotedName } from "./type-traits.js";

// The border between the engine's values and the user's.

/** A value as users give and get it. Dates and timestamps are `Date`s, read in UTC. */
export type Scalar = null | boolean | number | bigint | string | Date | readonly Scalar[];

export function toScalar(value: Value, type: DataType): Scalar {
  if (value === null) return null;
  if (type === "date") return toScalar(startOfDay(value as number), "timestamp");
  if (Array.isArray(value)) return value.map((item) => toScalar(item, elementType(type)));
  return type === "timestamp" ? new Date(Number(floorQuotient(value as Long, 1000))) : value;
}

/** The type that holds values of both, if there is one. */
export function mergeScalarTypes(a: DataType | undefined, b: DataType | undefined): DataType | undefined {
  if (a === undefined || b === undefined) return undefined;
  if (sameType(a, b) || b === "void") return a;
  if (a === "void") return b;
  if (isNumeric(a) && isNumeric(b)) return isIntegral(a) && isIntegral(b) ? "long" : "double";
  const element = isArray(a) && isArray(b) ? mergeScalarTypes(elementType(a), elementType(b)) : undefined;
  return element && arrayOf(element);
}

export function typeOfScalar(value: unknown): DataType | undefined {
  if (value === null || value === undefined) return "void";
  if (typeof value === "number") return !Number.isSafeInteger(value) ? "double" : fitsInt(value) ? "int" : "long";
  if (typeof value === "bigint") return "long";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "boolean";
  if (Array.isArray(value)) {
    const element = value.map(typeOfScalar).reduce(mergeScalarTypes, "void");
    return element && arrayOf(element);
  }
  // Not instanceof: a notebook cell may have its own Date.
  return types.isDate(value) ? "timestamp" : undefined;
}

function convert(value: unknown, type: DataType): Value {
  const given = typeOfScalar(value);
  const whole = given === "int" || given === "long" ? toLong(BigInt(value as Long)) : null;
  const micros = types.isDate(value) && !Number.isNaN(+value) ? multiplyExact(+value, 1000) : null;
  switch (type) {
    case "int":
      return whole !== null && fitsInt(whole) ? whole : null;
    case "long":
      return whole !== null && fitsLong(whole) ? whole : null;
    case "float":
      return typeof value === "number" ? Math.fround(value) : null;
    case "double":
      return typeof value === "number" ? value : typeof whole === "number" ? whole : null;
    case "date":
      return typeof value === "string" ? parseDate(value) : micros === null ? null : dateOfTimestamp(micros);
    case "timestamp":
      return typeof value === "string" ? parseTimestamp(value) : micros;
    default:
      return given && sameType(given, type) ? (value as Value) : null;
  }
}

/** `place` says where the value came from, for the error when it does not fit the type. */
export function fromScalar(value: unknown, type: DataType, place: () => string): Value {
  if (value === null || value === undefined) return null;
  if (isArray(type) && Array.isArray(value))
    return Array.from(value, (item) => fromScalar(item, elementType(type), place));
  const converted = convert(value, type);
  if (converted !== null) return converted;
  throw new SparkError(
    "FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME",
    `${place()}: the type ${quotedName(type)} cannot hold ${inspect(value, { depth: 0, maxStringLength: 80 })}.`,
  );
}

/** Two columns with one name would be one key, so the later is numbered: `id`, `id_1`. */
export function distinctKeys(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, index) => {
    if (names.indexOf(name) === index) return name;
    let number = 1;
    while (taken.has(`${name}_${number}`)) number++;
    taken.add(`${name}_${number}`);
    return `${name}_${number}`;
  });
}
