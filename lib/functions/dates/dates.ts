import { literal, type Expression } from "../../plan/expression.js";
import {
  civilFromDays,
  dateOfTimestamp,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  weekday,
  WEEKDAY_NAMES,
} from "../../values/calendar.js";
import { SparkError } from "../../values/errors.js";
import {
  fitsInt,
  floorQuotient,
  MAX_LONG,
  multiplyExact,
  subtractExact,
  truncatedQuotient,
} from "../../values/long.js";
import { clockTimeIn, momentIn, startOfDayIn, UTC, zoneOf, type TimeZone } from "../../values/time-zone.js";
import type { Long, Value } from "../../values/types.js";
import { always, rowWise, type Definitions, type RowWiseFunction } from "../definition.js";
import { fixed, type Signature } from "../signatures.js";
import { rangeCheck } from "./range-check.js";
import { addMonths, plusMicros, plusMonths, wholeMonthsBetween, zoneFor } from "./shifts.js";
import { constantText, depending, timestampFor } from "./typing.js";

// Functions that move a date or a timestamp, round it down, or measure between two.

const shifting = (fn: (days: number, amount: number) => number): RowWiseFunction =>
  rowWise(fixed(["date", "int"], "date"), fn);

/** Defines a function that is given the session's time zone before its arguments. */
function inSessionZone(signature: Signature, fn: (zone: TimeZone, ...values: never[]) => Value): RowWiseFunction {
  return { signature, usesZone: true, forRow: (call) => fn.bind(undefined, zoneOf(call.zone)) };
}

function lastDay(days: number): number {
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, month + 1, 0);
}

/** Whole months if the days of the month agree or both are the last; otherwise every month counts as 31 days. */
function monthsBetween(zone: TimeZone, end: Long, start: Long, roundOff: boolean): number {
  const endDays = dateOfTimestamp(clockTimeIn(zone, end));
  const startDays = dateOfTimestamp(clockTimeIn(zone, start));
  const to = civilFromDays(endDays);
  const from = civilFromDays(startDays);
  const months = (to.year - from.year) * 12 + to.month - from.month;
  if (to.day === from.day || (endDays === lastDay(endDays) && startDays === lastDay(startDays))) return months;
  const secondsInto = (days: number, moment: Long): number =>
    Math.floor(Number(subtractExact(moment, startOfDayIn(zone, days))) / MICROS_PER_SECOND);
  const seconds = (to.day - from.day) * 86_400 + secondsInto(endDays, end) - secondsInto(startDays, start);
  const exact = months + seconds / (31 * 86_400);
  return roundOff ? Math.round(exact * 1e8) / 1e8 : exact;
}

const MONTHS_IN = new Map(Object.entries({ year: 12, quarter: 3, month: 1 }));
const MICROS_IN = new Map(
  Object.entries({
    week: 7 * MICROS_PER_DAY,
    day: MICROS_PER_DAY,
    hour: MICROS_PER_HOUR,
    minute: MICROS_PER_MINUTE,
    second: MICROS_PER_SECOND,
    millisecond: 1000,
    microsecond: 1,
  }),
);

/** The other words that `trunc` and `date_trunc` take. */
const UNIT_SYNONYMS = new Map(Object.entries({ yyyy: "year", yy: "year", mon: "month", mm: "month", dd: "day" }));
const truncationUnit = (word: string): string => UNIT_SYNONYMS.get(word.toLowerCase()) ?? word.toLowerCase();

function truncateDate(days: number, word: string): number | null {
  const unit = truncationUnit(word);
  if (unit === "week") return days - weekday(days);
  const months = MONTHS_IN.get(unit);
  const { year, month } = civilFromDays(days);
  return months === undefined ? null : daysFromCivil(year, month - ((month - 1) % months), 1);
}

/** The microseconds in a unit of `date_trunc`, if it is a day or less. */
export function sizeOfClockUnit(word: string): number | undefined {
  const size = MICROS_IN.get(truncationUnit(word));
  return size !== undefined && size <= MICROS_PER_DAY ? size : undefined;
}

function truncateTimestamp(zone: TimeZone, word: string, moment: Long): Long | null {
  const clockTime = clockTimeIn(zone, moment);
  const size = sizeOfClockUnit(word);
  if (size !== undefined) {
    return momentIn(zone, multiplyExact(floorQuotient(clockTime, size), size), moment);
  }
  const days = truncateDate(dateOfTimestamp(clockTime), word);
  return days === null ? null : startOfDayIn(zone, days);
}

/** The unit that is the first argument of `timestampadd` or `timestampdiff`: some months, or some microseconds. */
function unitOf([first]: readonly Expression[], alsoDays?: string): { months: number } | { micros: number } {
  const written = constantText(first) ?? "NULL";
  const word = written.toLowerCase() === alsoDays ? "day" : written.toLowerCase();
  const months = MONTHS_IN.get(word);
  if (months !== undefined) return { months };
  const micros = MICROS_IN.get(word);
  if (micros !== undefined) return { micros };
  const units = [...MONTHS_IN.keys(), ...MICROS_IN.keys()].join(", ").toUpperCase();
  throw new SparkError("INVALID_PARAMETER_VALUE.DATETIME_UNIT", `${written} is not a unit. The units are ${units}.`);
}

/** A day is named in full, or by its first two or three letters. */
const WEEKDAYS_BY_NAME = new Map(
  WEEKDAY_NAMES.flatMap((name, index) => [2, 3, name.length].map((size) => [name.slice(0, size).toLowerCase(), index])),
);

const daysBetween = rowWise(fixed(["date", "date"], "int"), (end: number, start: number) => end - start);

export const dateFunctions: Definitions = {
  date_add: shifting((days, amount) => days + amount),
  dateadd: { signature: fixed(["date", "int"], "date"), standsFor: (args, build) => build.call("date_add", ...args) },
  date_sub: shifting((days, amount) => days - amount),
  add_months: {
    signature: fixed(["date", "int"], "date"),
    forRow(call) {
      const checked = rangeCheck(call);
      return (days: number, months: number) => checked(addMonths(days, months));
    },
  },
  last_day: rowWise(fixed(["date"], "date"), lastDay),
  next_day: {
    signature: fixed(["date", "string"], "date"),
    nullable: always,
    forRow:
      ({ mode }) =>
      (days: number, name: string) => {
        const wanted = WEEKDAYS_BY_NAME.get(name.toLowerCase());
        if (wanted !== undefined) return days + 7 - weekday(days - wanted);
        if (mode !== "ansi") return null;
        throw new SparkError(
          "ILLEGAL_DAY_OF_WEEK",
          `'${name}' is no day of the week. Write it like Mo, Mon or Monday.`,
        );
      },
  },
  datediff: daysBetween,
  date_diff: daysBetween,
  months_between: inSessionZone(
    fixed(["timestamp", "timestamp", "boolean"], "double", literal(true, "boolean")),
    monthsBetween,
  ),
  trunc: { ...rowWise(fixed(["date", "string"], "date"), truncateDate, always), isOpaqueToNulls: true },
  date_trunc: {
    ...inSessionZone(fixed(["string", "timestamp"], "timestamp"), truncateTimestamp),
    nullable: always,
    isOpaqueToNulls: true,
  },
  timestampadd: {
    signature: {
      ...depending(3, ([, , type]) => [["string", "long", timestampFor(type)], timestampFor(type)]),
      constantArgs: [0],
    },
    check: (args) => unitOf(args, "dayofyear"),
    usesZone: true,
    forRow(call) {
      const unit = unitOf(call.args, "dayofyear");
      const zone = zoneFor(call.type, call.zone);
      const checked = rangeCheck(call, "DATETIME_OVERFLOW");
      // Here 24 hours are time that passes, where in an interval they are a day on the clock.
      const clock = "micros" in unit && unit.micros < MICROS_PER_DAY ? UTC : zone;
      return (_: string, count: Long, moment: Long) => {
        if ("micros" in unit) return checked(plusMicros(clock, moment, multiplyExact(count, unit.micros)));
        return checked(fitsInt(count) ? plusMonths(zone, moment, Number(count) * unit.months) : MAX_LONG + 1n);
      };
    },
  },
  timestampdiff: {
    signature: { ...fixed(["string", "timestamp", "timestamp"], "long"), constantArgs: [0] },
    check: (args) => unitOf(args),
    usesZone: true,
    forRow(call) {
      const unit = unitOf(call.args);
      const zone = zoneOf(call.zone);
      return (_: string, first: Long, last: Long) => {
        const start = clockTimeIn(zone, first);
        const end = clockTimeIn(zone, last);
        if ("micros" in unit) return truncatedQuotient(subtractExact(end, start), unit.micros);
        return truncatedQuotient(wholeMonthsBetween(start, end), unit.months);
      };
    },
  },
};
