import { inspect, isDate } from "#platform";
import { dateOfTimestamp, startOfDay } from "./calendar.js";
import { SparkError } from "./errors.js";
import { fitsInt, fitsLong, floorQuotient, multiplyExact, toLong } from "./long.js";
import { parseDate, parseTimestamp } from "./parse.js";
import {
  arrayOf,
  elementType,
  entryFor,
  isArray,
  sameType,
  type DataType,
  type Long,
  type TypeTable,
  type Value,
} from "./types.js";
import { isIntegral, isNumeric, quotedName } from "./type-traits.js";

// Converts between the engine's values and the JavaScript values that users give and get.

/** A value as users give and get it. Dates and timestamps are `Date`s, read in UTC. */
export type Scalar = null | boolean | number | bigint | string | Date | readonly Scalar[];

type ToScalar = (value: never) => Scalar;

const unchanged = (value: Scalar): Scalar => value;
const toDate = (micros: Long): Date => new Date(Number(floorQuotient(micros, 1000)));

const TO_SCALAR: TypeTable<ToScalar> = {
  void: unchanged,
  boolean: unchanged,
  int: unchanged,
  long: unchanged,
  float: unchanged,
  double: unchanged,
  string: unchanged,
  date: (days: number) => toDate(startOfDay(days)),
  timestamp: toDate,
  array:
    ({ element }) =>
    (items: readonly Value[]) =>
      items.map((item) => toScalar(item, element)),
};

/** Like `toScalar`, for many values of one type. */
export function toScalarFor(type: DataType): (value: Value) => Scalar {
  const convert = entryFor(TO_SCALAR, type);
  return (value) => (value === null ? null : convert(value as never));
}

export function toScalar(value: Value, type: DataType): Scalar {
  return value === null ? null : entryFor(TO_SCALAR, type)(value as never);
}

/** The type that holds the values of both types, if there is one. */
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
  if (typeof value === "number") {
    if (!Number.isSafeInteger(value)) return "double";
    return fitsInt(value) ? "int" : "long";
  }
  if (typeof value === "bigint") return "long";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "boolean";
  if (Array.isArray(value)) {
    const element = value.map(typeOfScalar).reduce(mergeScalarTypes, "void");
    return element && arrayOf(element);
  }
  // Not instanceof: a notebook cell may have its own Date.
  return isDate(value) ? "timestamp" : undefined;
}

function wholeNumberOf(value: unknown): Long | null {
  // Adding zero turns -0 into 0.
  if (typeof value === "number") return Number.isSafeInteger(value) ? value + 0 : null;
  return typeof value === "bigint" ? toLong(value) : null;
}

const microsOf = (value: unknown): Long | null =>
  isDate(value) && !Number.isNaN(+value) ? multiplyExact(+value, 1000) : null;

/** Converts a user's value that is not null. Gives null if the type cannot hold it. */
type FromScalar = (value: unknown, place: () => string) => Value;

const FROM_SCALAR: TypeTable<FromScalar> = {
  void: () => null,
  boolean: (value) => (typeof value === "boolean" ? value : null),
  int(value) {
    const whole = wholeNumberOf(value);
    return whole !== null && fitsInt(whole) ? whole : null;
  },
  long(value) {
    const whole = wholeNumberOf(value);
    return whole !== null && fitsLong(whole) ? whole : null;
  },
  float: (value) => (typeof value === "number" ? Math.fround(value) : null),
  double(value) {
    const number = typeof value === "bigint" ? toLong(value) : value;
    return typeof number === "number" ? number : null;
  },
  string: (value) => (typeof value === "string" ? value : null),
  date(value) {
    if (typeof value === "string") return parseDate(value);
    const micros = microsOf(value);
    return micros === null ? null : dateOfTimestamp(micros);
  },
  timestamp: (value) => (typeof value === "string" ? parseTimestamp(value) : microsOf(value)),
  array:
    ({ element }) =>
    (value, place) =>
      Array.isArray(value) ? Array.from(value, (item) => fromScalar(item, element, place)) : null,
};

/** `place` says where the value came from, for the error when it does not fit the type. */
export function fromScalar(value: unknown, type: DataType, place: () => string): Value {
  if (value === null || value === undefined) return null;
  const converted = entryFor(FROM_SCALAR, type)(value, place);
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
