import { addExact, floorQuotient, multiplyExact, subtractExact } from "./long.js";
import type { Long } from "./types.js";

// Dates are proleptic Gregorian. A timestamp here is a time on a clock: time-zone.ts turns a moment into one, and back.

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24 * MICROS_PER_HOUR;
export const MAX_OFFSET_SECONDS = 18 * 3600;
const MILLIS_PER_DAY = 86_400_000;
const DAYS_PER_400_YEARS = 146_097;

export const MONTH_NAMES: readonly string[] =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAY_NAMES: readonly string[] = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export interface CivilDate {
  year: number;
  month: number;
  day: number;
}

export interface TimeOfDay {
  hour: number;
  minute: number;
  second: number;
  micros: number;
}

// The calendar repeats every 400 years. Working inside one cycle reaches years that Date cannot.

/** Days since 1970-01-01. A month or day out of range carries over. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const cycles = Math.floor((year - 2000) / 400);
  return Date.UTC(year - cycles * 400, month - 1, day) / MILLIS_PER_DAY + cycles * DAYS_PER_400_YEARS;
}

/** The days from 0000-03-01 to 1970-01-01. */
const DAYS_BEFORE_1970 = 719_468;

/**
 * Counts years from March, so that a leap day is the last day of its year, of its four years and of its cycle. From
 * March on, every five months have 153 days.
 */
export function civilFromDays(days: number): CivilDate {
  const cycles = Math.floor((days + DAYS_BEFORE_1970) / DAYS_PER_400_YEARS);
  const dayOfCycle = days + DAYS_BEFORE_1970 - cycles * DAYS_PER_400_YEARS;
  const centuries = Math.min(Math.floor(dayOfCycle / 36_524), 3);
  const dayOfCentury = dayOfCycle - centuries * 36_524;
  const years = Math.floor((4 * dayOfCentury + 3) / 1461);
  const sinceMarch = dayOfCentury - Math.floor((1461 * years) / 4);
  const months = Math.floor((5 * sinceMarch + 2) / 153);
  const isNextYear = months >= 10;
  return {
    year: 400 * cycles + 100 * centuries + years + Number(isNextYear),
    month: isNextYear ? months - 9 : months + 3,
    day: sinceMarch - Math.floor((153 * months + 2) / 5) + 1,
  };
}

export function daysInMonth(year: number, month: number): number {
  return daysFromCivil(year, month + 1, 1) - daysFromCivil(year, month, 1);
}

/** The date, or null if the calendar has no such day. */
export function validDate(year: number, month: number, day: number): number | null {
  if (month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month))) return null;
  const days = daysFromCivil(year, month, day);
  return days === (days | 0) ? days : null;
}

/** Monday is 0. */
export const weekday = (days: number): number => (((days + 3) % 7) + 7) % 7;

export const dayOfYear = (days: number): number => days - daysFromCivil(civilFromDays(days).year, 1, 0);
export const dateOfTimestamp = (micros: Long): number => Number(floorQuotient(micros, MICROS_PER_DAY));
export const startOfDay = (days: number): Long => multiplyExact(days, MICROS_PER_DAY);
export const microsIntoDay = (micros: Long): number =>
  Number(subtractExact(micros, startOfDay(dateOfTimestamp(micros))));

export function timeOfDay(timestamp: Long): TimeOfDay {
  const micros = microsIntoDay(timestamp);
  const seconds = Math.floor(micros / MICROS_PER_SECOND);
  return {
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    micros: micros % MICROS_PER_SECOND,
  };
}

/** The timestamp, or null if the day has no such time. */
export function validTimestamp(days: number, time: TimeOfDay, offsetSeconds: number): Long | null {
  if (time.hour > 23 || time.minute > 59 || time.second > 59) return null;
  const seconds = time.hour * 3600 + time.minute * 60 + time.second - offsetSeconds;
  return addExact(startOfDay(days), seconds * MICROS_PER_SECOND + time.micros);
}
