import type { Expression } from "../plan/expression.js";
import { columnName } from "../plan/text/expression-text.js";
import { dateOfTimestamp, MICROS_PER_SECOND, startOfDay } from "../values/calendar.js";
import { SparkError } from "../values/errors.js";
import {
  fitsInt,
  fitsLong,
  floorQuotient,
  MAX_INT,
  MAX_LONG,
  MIN_INT,
  MIN_LONG,
  multiplyExact,
  saturateToLong,
  wrapToInt,
} from "../values/long.js";
import { formatValue, isIntegral, isNumeric, quotedName, traitsOf, type TypeTraits } from "../values/type-traits.js";
import {
  elementType,
  entryFor,
  isArray,
  sameType,
  type DataType,
  type EvalMode,
  type Long,
  type TypeTable,
  type Value,
} from "../values/types.js";
import type { RowFunction } from "./definition.js";

type Family = TypeTraits["family"];

/** Whether Spark allows a cast to a type, from another type that is not void. */
type CastTest = (from: DataType, mode: EvalMode) => boolean;

/** `legacy` names the families that can be cast only with ANSI mode off. */
function fromFamilies(allowed: readonly Family[], legacy: readonly Family[] = []): CastTest {
  return (from, mode) => {
    const { family } = traitsOf(from);
    return allowed.includes(family) || (mode === "legacy" && legacy.includes(family));
  };
}

const fromPlainValues = fromFamilies(["string", "boolean", "integral", "fractional"], ["datetime"]);
const castsToNumber: CastTest = (from, mode) => from === "timestamp" || fromPlainValues(from, mode);

/** For each type, what can be cast to it. */
const CAST_SOURCES: TypeTable<CastTest> = {
  void: () => false,
  boolean: fromPlainValues,
  int: castsToNumber,
  long: castsToNumber,
  float: castsToNumber,
  double: castsToNumber,
  string: () => true,
  date: fromFamilies(["string", "datetime"]),
  timestamp: fromFamilies(["string", "datetime", "integral", "fractional"], ["boolean"]),
  array:
    ({ element }) =>
    (from, mode) =>
      isArray(from) && canCast(from.element, element, mode),
};

function canCast(from: DataType, to: DataType, mode: EvalMode): boolean {
  return sameType(from, to) || from === "void" || entryFor(CAST_SOURCES, to)(from, mode);
}

const never = (): boolean => false;
const cannotHoldNaN = (to: DataType): boolean => isIntegral(to) || to === "timestamp";

/** For each type, whether Spark takes a cast from it to be nullable. The cast is to another type, and not to string. */
const MAY_GIVE_NULL: TypeTable<(to: DataType, mode: EvalMode) => boolean> = {
  void: never,
  boolean: never,
  int: never,
  long: (to, mode) => to === "int" && mode === "try",
  float: cannotHoldNaN,
  double: cannotHoldNaN,
  string: () => true,
  date: (to) => to !== "timestamp",
  timestamp: (to) => to === "int",
  array: () => never,
};

function mayGiveNull(from: DataType, to: DataType, mode: EvalMode): boolean {
  return !sameType(from, to) && to !== "string" && entryFor(MAY_GIVE_NULL, from)(to, mode);
}

/** An implicit cast to the type that `child` already has is left out. */
export function castTo(child: Expression, type: DataType, mode: EvalMode, implicit = true): Expression {
  if (implicit && sameType(child.type, type)) return child;
  if (!canCast(child.type, type, mode)) {
    const viaFunction = mode !== "legacy" && [type, child.type].includes("date") && [type, child.type].some(isNumeric);
    throw new SparkError(
      `DATATYPE_MISMATCH.${viaFunction ? "CAST_WITH_FUNC_SUGGESTION" : "CAST_WITHOUT_SUGGESTION"}`,
      `Cannot cast ${columnName(child)} from ${quotedName(child.type)} to ${quotedName(type)}.` +
        (viaFunction ? " To count days, use datediff or date_add." : ""),
    );
  }
  const nullable = child.nullable || mayGiveNull(child.type, type, mode);
  return { kind: "cast", args: [child], type, nullable, mode, implicit };
}

/** A cast between two types that `canCast` allows. */
interface Conversion {
  readonly from: DataType;
  readonly to: DataType;
  readonly mode: EvalMode;
}

/** Throws in ANSI mode. Otherwise gives null for `try_cast`, and `legacyResult` for a plain cast. */
function failed(
  { from, to, mode }: Conversion,
  problem: "malformed" | "out of range",
  value: NonNullable<Value>,
  legacyResult: Value = null,
): Value {
  if (mode !== "ansi") return mode === "try" ? null : legacyResult;
  throw new SparkError(
    problem === "malformed" ? "CAST_INVALID_INPUT" : "CAST_OVERFLOW",
    `The value '${formatValue(value, from)}' of the type ${quotedName(from)} cannot be cast to ${quotedName(to)} ` +
      `because it is ${problem}. Correct the value, or use try_cast to get NULL instead.`,
  );
}

/** `original` is the value that the user cast, for the error. */
function truncatedToLong(cast: Conversion, value: number, original: number): Value {
  const nearest = saturateToLong(value);
  return Math.abs(value) <= 2 ** 63 ? nearest : failed(cast, "out of range", original, nearest);
}

/** Stops a new target type, which `CAST_SOURCES` allows, from being given another type's values. */
function missingCast({ from, to }: Conversion): never {
  throw new Error(`No code casts ${quotedName(from)} to ${quotedName(to)}.`);
}

function fromString(cast: Conversion): RowFunction {
  const { parse } = traitsOf(cast.to);
  return (text: string) => parse?.(text, cast.mode) ?? failed(cast, "malformed", text);
}

const isNotZero = (value: Long): boolean => value !== 0;

/** A boolean is cast as the number 0 or 1. To a timestamp, it counts microseconds. */
const fromBoolean = (): RowFunction => (value: boolean) => Number(value);

function fromWholeNumber(cast: Conversion): RowFunction {
  if (cast.to === "boolean") return isNotZero;
  if (cast.to === "int") {
    return (value: Long) => (fitsInt(value) ? value : failed(cast, "out of range", value, wrapToInt(value)));
  }
  if (cast.to === "long" || cast.to === "float" || cast.to === "double") return (value: Long) => Number(value);
  if (cast.to !== "timestamp") return missingCast(cast);
  return (seconds: Long) => {
    const micros = multiplyExact(seconds, MICROS_PER_SECOND);
    if (fitsLong(micros)) return micros;
    return micros < 0 ? MIN_LONG : MAX_LONG;
  };
}

function fromFraction(cast: Conversion): RowFunction {
  if (cast.to === "boolean") return isNotZero;
  if (cast.to === "long") return (value: number) => truncatedToLong(cast, value, value);
  if (cast.to === "int") {
    return (value: number) => {
      if (fitsInt(Math.trunc(value))) return value | 0;
      return failed(cast, "out of range", value, Math.min(Math.max(value, MIN_INT), MAX_INT) | 0);
    };
  }
  if (cast.to === "float" || cast.to === "double") return (value: number) => value;
  if (cast.to !== "timestamp") return missingCast(cast);
  return (seconds: number) =>
    Number.isFinite(seconds)
      ? truncatedToLong(cast, seconds * MICROS_PER_SECOND, seconds)
      : failed(cast, "malformed", seconds);
}

function fromTimestamp(cast: Conversion): RowFunction {
  if (cast.to === "date") return dateOfTimestamp;
  if (cast.to === "boolean") return isNotZero;
  if (cast.to === "float" || cast.to === "double") return (micros: Long) => Number(micros) / MICROS_PER_SECOND;
  if (cast.to !== "long" && cast.to !== "int") return missingCast(cast);
  return (micros: Long) => {
    const seconds = floorQuotient(micros, MICROS_PER_SECOND);
    return cast.to === "long" || fitsInt(seconds) ? seconds : failed(cast, "out of range", micros);
  };
}

function fromArray({ from, to, mode }: Conversion): RowFunction {
  const castElement = castFunction(elementType(from), elementType(to), mode) as (value: Value) => Value;
  return (items: readonly Value[]) => items.map((item) => (item === null ? null : castElement(item)));
}

const unchanged = (value: Value): Value => value;

/** For each type, how its values are cast to any other type but string. */
const CASTS_FROM: TypeTable<(cast: Conversion) => RowFunction> = {
  void: () => unchanged,
  boolean: fromBoolean,
  int: fromWholeNumber,
  long: fromWholeNumber,
  float: fromFraction,
  double: fromFraction,
  string: fromString,
  date: ({ to }) => (to === "timestamp" ? startOfDay : () => null),
  timestamp: fromTimestamp,
  array: () => fromArray,
};

/** Converts one value that is not null. A float result is rounded when it is stored. */
export function castFunction(from: DataType, to: DataType, mode: EvalMode): RowFunction {
  if (sameType(from, to)) return unchanged;
  if (to === "string") return (value: NonNullable<Value>) => formatValue(value, from);
  return entryFor(CASTS_FROM, from)({ from, to, mode });
}
