import { civilFromDays, dateOfTimestamp, validDate, validTimestamp } from "../../values/calendar.js";
import { zeroPad } from "../../values/format.js";
import { formatValue } from "../../values/type-traits.js";
import { fitsLong } from "../../values/long.js";
import type { Long } from "../../values/types.js";

// Dates and timestamps in PostgreSQL's ISO style. It has no year zero and no signs: the year before 1 is "1 BC", which
// is 0 to Spark, so 44 BC is -43.

const DATETIME =
  /^(\d+)-(\d\d)-(\d\d)(?: (\d\d):(\d\d):(\d\d)(?:\.(\d+))?(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?)?( BC)?$/;

/** What Spark reads in place of PostgreSQL's two endless values. */
export const INFINITY_STAND_INS: ReadonlyMap<string, string> = new Map([
  ["infinity", "9999-12-31 23:59:59.999"],
  ["-infinity", "0001-01-03 00:00:00"],
]);

function daysOf([, year, month, day, ...rest]: RegExpExecArray): number | null {
  const isBeforeChrist = rest.at(-1) !== undefined;
  return validDate(isBeforeChrist ? 1 - Number(year) : Number(year), Number(month), Number(day));
}

export function parsePostgresDate(text: string): number | null {
  const match = DATETIME.exec(text);
  return match && daysOf(match);
}

/** A timestamp with no offset is in UTC. An offset from before time zones began has seconds, as in -04:56:02. */
export function parsePostgresTimestamp(text: string): Long | null {
  const match = DATETIME.exec(text);
  const days = match && daysOf(match);
  if (!match || days === null) return null;
  const [hour = 0, minute = 0, second = 0, fraction = ""] = match.slice(4);
  const [sign, offsetHours = 0, offsetMinutes = 0, offsetSeconds = 0] = match.slice(8);
  const time = { hour: +hour, minute: +minute, second: +second, micros: Number(fraction.padEnd(6, "0")) };
  const offset = +offsetHours * 3600 + +offsetMinutes * 60 + +offsetSeconds;
  const timestamp = validTimestamp(days, time, sign === "-" ? -offset : offset);
  return timestamp !== null && fitsLong(timestamp) ? timestamp : null;
}

function withEra(days: number, clock: string): string {
  const { year, month, day } = civilFromDays(days);
  const date = `${zeroPad(year > 0 ? year : 1 - year, 4)}-${zeroPad(month, 2)}-${zeroPad(day, 2)}`;
  return `${date}${clock}${year > 0 ? "" : " BC"}`;
}

export const formatPostgresDate = (days: number): string => withEra(days, "");

/** The text has the offset +00, which a column with a time zone heeds and a column without one ignores. */
export function formatPostgresTimestamp(timestamp: Long): string {
  const clock = formatValue(timestamp, "timestamp").split(" ")[1];
  return withEra(dateOfTimestamp(timestamp), ` ${clock}+00`);
}
