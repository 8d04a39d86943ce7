import {
  civilFromDays,
  dateOfTimestamp,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
} from "../../values/calendar.js";
import { addExact, floorQuotient } from "../../values/long.js";
import type { Long } from "../../values/types.js";
import type { ZoneOffsets } from "./zone-offsets.js";

// Spark 2 used Java's old calendar, which is Julian up to 1582-10-04 and Gregorian from the next day, 1582-10-15. Later
// versions use the Gregorian calendar for all time. A file stores a count of days, so the count that Spark 2 wrote for
// 1000-01-01 means 1000-01-06 to them. To "rebase" is to change the count so that the year, month and day stay the
// same.
//
// Years start on 1 March here. The leap day then comes last, and every other day has the same place in both calendars.

/** From this day on, the calendars agree on dates. */
export const FIRST_MODERN_DATE = daysFromCivil(1582, 10, 15);
/** From this moment on, the calendars agree on timestamps too. Java's old time zones have no history before it. */
export const FIRST_MODERN_TIMESTAMP = daysFromCivil(1900, 1, 1) * MICROS_PER_DAY;

const LAST_JULIAN_DATE = daysFromCivil(1582, 10, 4);
/** 1 March of the year 0 in the Julian calendar, in days since 1970-01-01. */
const JULIAN_ORIGIN = -719_470;
const DAYS_PER_4_YEARS = 1461;

const julianFirstOfMarch = (year: number): number => JULIAN_ORIGIN + Math.floor((DAYS_PER_4_YEARS * year) / 4);

/** A 29 February that only the Julian calendar has becomes 1 March. */
export function dateFromLegacy(days: number): number {
  if (days >= FIRST_MODERN_DATE) return days;
  const year = Math.floor((4 * (days - JULIAN_ORIGIN) + 3) / DAYS_PER_4_YEARS);
  return daysFromCivil(year, 3, 1) + days - julianFirstOfMarch(year);
}

/** The ten days that the old calendar skips all become 1582-10-15. */
export function dateToLegacy(days: number): number {
  if (days > LAST_JULIAN_DATE) return Math.max(days, FIRST_MODERN_DATE);
  const civil = civilFromDays(days);
  const year = civil.month < 3 ? civil.year - 1 : civil.year;
  return julianFirstOfMarch(year) + days - daysFromCivil(year, 3, 1);
}

function withDateRebased(micros: Long, rebase: (days: number) => number): Long {
  const days = dateOfTimestamp(micros);
  return addExact(micros, (rebase(days) - days) * MICROS_PER_DAY);
}

/** Rebases a timestamp so that it keeps the time that a clock in the writer's time zone showed. */
export function timestampFromLegacy(micros: Long, zone: ZoneOffsets): Long {
  if (micros >= FIRST_MODERN_TIMESTAMP) return micros;
  const legacyClock = addExact(micros, zone.standardOffset * MICROS_PER_SECOND);
  const clock = withDateRebased(legacyClock, dateFromLegacy);
  const offset = zone.offsetAtClock(Number(floorQuotient(clock, MICROS_PER_SECOND)));
  return addExact(clock, -offset * MICROS_PER_SECOND);
}

/** Rebases a timestamp for writing. No time zone is needed, because every session here is in UTC. */
export function timestampToLegacy(micros: Long): Long {
  return micros >= FIRST_MODERN_TIMESTAMP ? micros : withDateRebased(micros, dateToLegacy);
}
