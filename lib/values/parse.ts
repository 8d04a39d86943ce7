import { validDate, validTimestamp } from "./calendar.js";
import { fitsInt, fitsLong, toLong } from "./long.js";
import type { EvalMode, Long } from "./types.js";

// Text to values, by the rules of Spark's casts. Each gives null for text it does not accept.

/** Drops spaces and control characters at both ends, as Java's `trim` does. */
export function trimControls(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

export function parseLong(text: string): Long | null {
  if (!/^[+-]?\d+$/.test(text)) return null;
  if (text.length < 16) return Number(text) + 0;
  const value = toLong(BigInt(text));
  return fitsLong(value) ? value : null;
}

/** What Java's `parseDouble` accepts, except hexadecimal. */
export function parseDouble(text: string): number | null {
  const match = /^(?:([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)[dDfF]?|([+-]?(?:NaN|Infinity)))$/.exec(
    trimControls(text),
  );
  return match && Number(match[1] ?? match[2]);
}

export function parseWholeNumber(text: string, mode: EvalMode): Long | null {
  const trimmed = trimControls(text);
  // Without ANSI mode, a fraction is cut off.
  return parseLong(mode === "legacy" ? trimmed.replace(/^([+-]?)(\d*)\.\d*$/, "$10$2") : trimmed);
}

export function parseWholeInt(text: string, mode: EvalMode): Long | null {
  const value = parseWholeNumber(text, mode);
  return value !== null && fitsInt(value) ? value : null;
}

const SPECIAL_DOUBLES: readonly (readonly [RegExp, number])[] = [
  [/^\+?inf(inity)?$/i, Infinity],
  [/^-inf(inity)?$/i, -Infinity],
  [/^nan$/i, NaN],
];

/** Accepts what `parseDouble` does, and Spark's own spellings of infinity and NaN. */
export function parseFractional(text: string): number | null {
  return parseDouble(text) ?? SPECIAL_DOUBLES.find(([pattern]) => pattern.test(text.trim()))?.[1] ?? null;
}

export function parseBoolean(text: string): boolean | null {
  if (/^\s*(t|true|y|yes|1)\s*$/i.test(text)) return true;
  return /^\s*(f|false|n|no|0)\s*$/i.test(text) ? false : null;
}

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*(\S+)?)?)?$/;

function splitDate(text: string): { days: number | null; rest?: string } {
  const match = DATE.exec(trimControls(text));
  if (!match) return { days: null };
  return { days: validDate(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1)), rest: match[4] };
}

export function parseDate(text: string): number | null {
  return splitDate(text).days;
}

export const MAX_OFFSET_SECONDS = 18 * 3600;

/** Seconds east of UTC for `Z`, `UTC`, `+02`, `-0330` or `GMT+02:00`. */
function parseOffset(text: string): number | null {
  const match = /^(?:Z|UTC|GMT|(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?)$/.exec(text);
  if (!match) return null;
  const seconds = Number(match[2] ?? 0) * 3600 + Number(match[3] ?? 0) * 60;
  if (seconds > MAX_OFFSET_SECONDS) return null;
  return match[1] === "-" ? -seconds : seconds;
}

const microsOfFraction = (digits: string): number => Number(digits.slice(0, 6).padEnd(6, "0"));

export function parseTimestamp(text: string): Long | null {
  const { days, rest = "0" } = splitDate(text);
  const match = TIME.exec(rest);
  if (days === null || !match) return null;
  const [, hour, minute = "0", second = "0", fraction = "", zone = "Z"] = match;
  const offset = parseOffset(zone);
  if (offset === null) return null;
  const time = { hour: +hour, minute: +minute, second: +second, micros: microsOfFraction(fraction) };
  const timestamp = validTimestamp(days, time, offset);
  return timestamp !== null && fitsLong(timestamp) ? timestamp : null;
}
