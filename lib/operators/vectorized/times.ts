import { vectorOf } from "../../columns/build.js";
import { distinctRows, forAllRows } from "../../columns/distinct-rows.js";
import { addressOf, arrayFrom, intsFrom, kernels } from "../../columns/kernels.js";
import {
  divideLongs,
  longsOf,
  multiplyLongs,
  repeatedLong,
  subtractLongs,
  vectorOfFittingLongs,
  type Division,
  type Longs,
} from "../../columns/longs.js";
import { take } from "../../columns/take.js";
import { toValues, type FixedVector } from "../../columns/vector.js";
import { sizeOfClockUnit } from "../../functions/dates/dates.js";
import type { RowWiseFunction } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import { constantOf } from "../../functions/text/typing.js";
import type { Call, Cast } from "../../plan/expression.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../values/calendar.js";
import { showsOnlyDate } from "../../values/date-pattern.js";
import type { DataType, Value } from "../../values/types.js";
import { validityOf, vectorsOf, type Shortcut, type ShortcutMaker, type Shortcuts } from "./shortcut.js";

// Dates and times of whole batches. A date counts days and a timestamp microseconds, so most of this is division.
// These shortcuts are for UTC, where every day has 24 hours. Most of what needs a calendar has no shortcut:
// a batch has few different dates, and repeated-work.ts runs the row function once for each.

/** The type of the expression must hold any result, or else wrap round as the row function's does. */
function fromLongs(expression: Call | Cast, compute: (...operands: Longs[]) => Longs): Shortcut {
  return (operands, length) => {
    const vectors = vectorsOf(expression, operands, length);
    const longs = vectors.flatMap((vector) => (vector.type === "string" ? [] : [longsOf(vector)]));
    return vectorOfFittingLongs(expression.type, compute(...longs), validityOf(operands));
  };
}

const dividedBy = (longs: Longs, divisor: number, division: Division): Longs =>
  longs && divideLongs(longs, repeatedLong(divisor, longs.length), division, null);

/** A call or a cast has a zone only if that is not UTC. A TIMESTAMP_NTZ never depends on it. */
const isInUtc = ({ zone }: Call | Cast, type: DataType): boolean =>
  type === "timestamp_ntz" || (type === "timestamp" && zone === undefined);

/** Counts the units of `size` microseconds in what is left without the whole units of the size `above`. */
function timePart(size: number, above: number): ShortcutMaker {
  return (call) => {
    if (!isInUtc(call, call.args[0].type)) return undefined;
    return fromLongs(call, (micros) => dividedBy(dividedBy(micros, above, "positiveRemainder"), size, "down"));
  };
}

/**
 * Runs the row function once for each day, for a call whose result does not depend on the time of day. The timestamp
 * is the argument at `position`, and the other is the constant `text`.
 */
function onceForEachDay(call: Call, position: 0 | 1, text: string): Shortcut {
  const compute = (definitionOf(call.name) as RowWiseFunction).forRow(call) as (...values: Value[]) => Value;
  const valueAt = (moment: Value): Value => (position === 0 ? compute(moment, text) : compute(text, moment));
  return (operands, length) => {
    const moments = operands[position];
    if ("constant" in moments) return undefined;
    const days = vectorOfFittingLongs("date", dividedBy(longsOf(moments), MICROS_PER_DAY, "floor"), moments.validity);
    const distinct = days && distinctRows([days], length, length);
    if (!distinct) return undefined;
    const results = toValues(take(moments, distinct.rows)).map((moment) => (moment === null ? null : valueAt(moment)));
    return forAllRows(vectorOf(call.type, results), distinct);
  };
}

function truncation(call: Call): Shortcut | undefined {
  const word = constantOf(call.args[0]);
  if (typeof word !== "string" || !isInUtc(call, call.type)) return undefined;
  const size = sizeOfClockUnit(word);
  if (size === undefined) return onceForEachDay(call, 1, word);
  return fromLongs(call, (micros) => subtractLongs(micros, dividedBy(micros, size, "positiveRemainder")));
}

function formatting(call: Call): Shortcut | undefined {
  const pattern = constantOf(call.args[1]);
  if (typeof pattern !== "string" || !showsOnlyDate(pattern) || !isInUtc(call, "timestamp")) return undefined;
  return onceForEachDay(call, 0, pattern);
}

// These follow the enum Part in kernels/calendar.ts.
const DATE_PARTS = { year: 0, quarter: 1, month: 2, day: 3 };

function datePart(part: keyof typeof DATE_PARTS): ShortcutMaker {
  return (call) => (operands, length) => {
    const [{ values: dates, validity }] = vectorsOf(call, operands, length) as FixedVector[];
    const values = arrayFrom(Int32Array, length, (results) =>
      kernels.writeDateParts(addressOf(dates), length, DATE_PARTS[part], results),
    );
    return values && { type: "int", length, validity, values };
  };
}

function dayArithmetic(subtracts: 0 | 1): ShortcutMaker {
  return (call) => (operands, length) => {
    const [left, right] = vectorsOf(call, operands, length) as FixedVector[];
    const values = intsFrom(length, (results) =>
      kernels.addDays(addressOf(left.values), addressOf(right.values), subtracts, length, results),
    );
    return { type: call.type, length, validity: validityOf(operands), values } as FixedVector;
  };
}

export function momentCast(cast: Cast): Shortcut | undefined {
  const from = cast.args[0].type;
  if (cast.type === "date" && isInUtc(cast, from))
    return fromLongs(cast, (micros) => dividedBy(micros, MICROS_PER_DAY, "floor"));
  if (from === "date" && isInUtc(cast, cast.type))
    return fromLongs(cast, (days) => days && multiplyLongs(days, repeatedLong(MICROS_PER_DAY, days.length)));
  if ([from, cast.type].every((type) => isInUtc(cast, type))) return fromLongs(cast, (micros) => micros);
  return undefined;
}

export const timeShortcuts: Shortcuts = {
  year: datePart("year"),
  quarter: datePart("quarter"),
  month: datePart("month"),
  day: datePart("day"),
  dayofmonth: datePart("day"),
  hour: timePart(MICROS_PER_HOUR, MICROS_PER_DAY),
  minute: timePart(MICROS_PER_MINUTE, MICROS_PER_HOUR),
  second: timePart(MICROS_PER_SECOND, MICROS_PER_MINUTE),
  date_trunc: truncation,
  date_format: formatting,
  datediff: dayArithmetic(1),
  date_diff: dayArithmetic(1),
  date_add: dayArithmetic(0),
  date_sub: dayArithmetic(1),
};
