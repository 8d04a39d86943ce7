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
import { formatValue, isFractional, isIntegral, isNumeric, quotedName, traitsOf } from "../values/type-traits.js";
import {
  elementType,
  isArray,
  sameType,
  type DataType,
  type EvalMode,
  type Long,
  type Value,
} from "../values/types.js";
import type { RowFunction } from "./definition.js";

function canCast(from: DataType, to: DataType, mode: EvalMode): boolean {
  if (sameType(from, to) || from === "void" || to === "string") return true;
  if (isArray(from) || isArray(to))
    return isArray(from) && isArray(to) && canCast(elementType(from), elementType(to), mode);
  if (from === "string") return true;
  if (to === "date") return from === "timestamp";
  if (from === "date") return to === "timestamp" || mode === "legacy";
  return isNumeric(from) || isNumeric(to) || mode === "legacy";
}

function mayGiveNull(from: DataType, to: DataType, mode: EvalMode): boolean {
  if (sameType(from, to) || to === "string") return false;
  if (from === "string" || (from === "date" && to !== "timestamp")) return true;
  if (isFractional(from)) return isIntegral(to) || to === "timestamp";
  return to === "int" && (from === "timestamp" || (from === "long" && mode === "try"));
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

/** Converts one value that is not null. A float result is rounded when it is stored. */
export function castFunction(from: DataType, to: DataType, mode: EvalMode): RowFunction {
  const fail = (condition: string, problem: string, value: NonNullable<Value>, legacyResult: Value): Value => {
    if (mode !== "ansi") return mode === "try" ? null : legacyResult;
    throw new SparkError(
      condition,
      `The value '${formatValue(value, from)}' of the type ${quotedName(from)} cannot be cast to ${quotedName(to)} ` +
        `because it is ${problem}. Correct the value, or use try_cast to get NULL instead.`,
    );
  };
  const malformed = (value: string | number): Value => fail("CAST_INVALID_INPUT", "malformed", value, null);
  const overflow = (value: Long, legacyResult: Value): Value =>
    fail("CAST_OVERFLOW", "out of range", value, legacyResult);
  const truncated = (value: number, original: number): Value =>
    Math.abs(value) <= 2 ** 63 ? saturateToLong(value) : overflow(original, saturateToLong(value));

  if (sameType(from, to) || from === "void") return (value: Value) => value;
  if (to === "string") return (value: NonNullable<Value>) => formatValue(value, from);
  if (isArray(from)) {
    const cast = castFunction(elementType(from), elementType(to), mode) as (value: Value) => Value;
    const stored =
      elementType(to) === "float" ? (value: Value) => value && Math.fround(value as number) : (value: Value) => value;
    return (values: readonly Value[]) => values.map((value) => (value === null ? null : stored(cast(value))));
  }
  if (from === "string") {
    const { parse } = traitsOf(to);
    return (text: string) => parse?.(text, mode) ?? malformed(text);
  }
  if (from === "date") return to === "timestamp" ? startOfDay : () => null;
  if (to === "date") return dateOfTimestamp;
  if (to === "boolean") return (value: Long) => value !== 0;
  if (from === "timestamp") {
    if (isFractional(to)) return (micros: Long) => Number(micros) / MICROS_PER_SECOND;
    return (micros: Long) => {
      const seconds = floorQuotient(micros, MICROS_PER_SECOND);
      return to === "long" || fitsInt(seconds) ? seconds : overflow(micros, null);
    };
  }
  if (to === "timestamp" && isFractional(from)) {
    return (seconds: number) =>
      Number.isFinite(seconds) ? truncated(seconds * MICROS_PER_SECOND, seconds) : malformed(seconds);
  }
  if (to === "timestamp" && isIntegral(from)) {
    return (seconds: Long) => {
      const micros = multiplyExact(seconds, MICROS_PER_SECOND);
      return fitsLong(micros) ? micros : micros < 0 ? MIN_LONG : MAX_LONG;
    };
  }
  if (isFractional(from) && to === "long") return (value: number) => truncated(value, value);
  if (isFractional(from) && to === "int") {
    return (value: number) =>
      fitsInt(Math.trunc(value)) ? value | 0 : overflow(value, Math.min(Math.max(value, MIN_INT), MAX_INT) | 0);
  }
  if (from === "long" && to === "int")
    return (value: Long) => (fitsInt(value) ? value : overflow(value, wrapToInt(value)));
  return (value: Long | boolean) => Number(value);
}
