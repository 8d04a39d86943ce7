import {
  civilFromDays,
  dateOfTimestamp,
  dayOfYear,
  daysFromCivil,
  timeOfDay,
  validDate,
  validTimestamp,
  weekday,
  type CivilDate,
  type TimeOfDay,
} from "./calendar.js";
import { SparkError } from "./errors.js";
import { formatYear, zeroPad } from "./format.js";
import { microsOfFraction, parseOffset } from "./parse.js";
import type { Long } from "./types.js";

// Spark's datetime patterns, such as "MM/dd/yyyy hh:mm a".

export interface DatePattern {
  format(timestamp: Long): string;
  /** The timestamp, or null if the text does not fit the pattern. */
  parse(text: string): Long | null;
}

type Parsed = CivilDate & TimeOfDay & { afternoonHours: number; offset: number; dayOfYear?: number };

interface Piece {
  format(moment: CivilDate & TimeOfDay & { days: number }): string;
  /** Absent for the letters that Spark allows in formatting only. */
  read?: { regex: string; store(text: string, parsed: Parsed): void };
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const shorten = (name: string, width: number): string => (width < 4 ? name.slice(0, 3) : name);
const digits = (width: number, most = 2): string => `\\d{${width},${Math.max(width, most)}}`;

export const escapeRegex = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

function numberPiece(field: keyof CivilDate | keyof TimeOfDay, width: number): Piece {
  return {
    format: (moment) => zeroPad(moment[field], width),
    read: { regex: digits(width), store: (text, parsed) => (parsed[field] = Number(text)) },
  };
}

function monthName(width: number): Piece {
  const names = MONTHS.map((name) => shorten(name, width));
  const store = (text: string, parsed: Parsed): void => {
    parsed.month = 1 + names.findIndex((name) => name.toLowerCase() === text.toLowerCase());
  };
  return { format: ({ month }) => names[month - 1], read: { regex: names.join("|"), store } };
}

const LETTERS: Record<string, (width: number) => Piece> = {
  y: (width) => ({
    format: ({ year }) =>
      width === 2 ? zeroPad(year % 100, 2) : width === 4 ? formatYear(year) : zeroPad(year, width),
    read: {
      regex: width === 2 ? digits(2) : digits(width, 4),
      store: (text, parsed) => (parsed.year = Number(text) + (width === 2 ? 2000 : 0)),
    },
  }),
  M: (width) => (width > 2 ? monthName(width) : numberPiece("month", width)),
  d: (width) => numberPiece("day", width),
  H: (width) => numberPiece("hour", width),
  m: (width) => numberPiece("minute", width),
  s: (width) => numberPiece("second", width),
  h: (width) => ({
    format: ({ hour }) => zeroPad(hour % 12 || 12, width),
    read: {
      regex: `1[0-2]|0${width === 1 ? "?" : ""}[1-9]`,
      store: (text, parsed) => (parsed.hour = Number(text) % 12),
    },
  }),
  a: () => ({
    format: ({ hour }) => (hour < 12 ? "AM" : "PM"),
    read: { regex: "AM|PM", store: (text, parsed) => (parsed.afternoonHours = /^p/i.test(text) ? 12 : 0) },
  }),
  S: (width) => ({
    format: ({ micros }) => zeroPad(micros, 6).padEnd(width, "0").slice(0, width),
    read: { regex: digits(1, width), store: (text, parsed) => (parsed.micros = microsOfFraction(text)) },
  }),
  D: (width) => ({
    format: ({ days }) => zeroPad(dayOfYear(days), width),
    read: { regex: digits(width, 3), store: (text, parsed) => (parsed.dayOfYear = Number(text)) },
  }),
  X: () => offsetPiece("Z"),
  Z: () => offsetPiece("+0000"),
  E: (width) => ({ format: ({ days }) => shorten(WEEKDAYS[weekday(days)], width) }),
  Q: (width) => ({ format: ({ month }) => (width > 2 ? "Q" : width > 1 ? "0" : "") + Math.ceil(month / 3) }),
};

function offsetPiece(utc: string): Piece {
  const store = (text: string, parsed: Parsed): void => {
    parsed.offset = parseOffset(text.toUpperCase()) ?? NaN;
  };
  return { format: () => utc, read: { regex: "Z|[+-]\\d\\d(?::?\\d\\d)?", store } };
}

function pieceFor(token: string, pattern: string): Piece {
  const letter = token[0];
  if (Object.hasOwn(LETTERS, letter)) return LETTERS[letter](token.length);
  if (/^[a-z[\]]|^'$/i.test(token)) {
    throw new SparkError(
      /[YWwuec]/.test(letter)
        ? "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION"
        : "INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER",
      `The datetime pattern '${pattern}' cannot use ${letter}. Its letters are ${Object.keys(LETTERS).join(" ")}; ` +
        "put other text in single quotes.",
    );
  }
  const text = letter === "'" ? token.slice(1, -1).replaceAll("''", "'") || "'" : token;
  return { format: () => text, read: { regex: escapeRegex(text), store: () => undefined } };
}

function timestampOf(parsed: Parsed): Long | null {
  const { year, month, day, dayOfYear, hour, afternoonHours, offset } = parsed;
  const days = dayOfYear === undefined ? validDate(year, month, day) : daysFromCivil(year, 1, dayOfYear);
  if (days === null || Number.isNaN(offset) || (dayOfYear !== undefined && civilFromDays(days).year !== year)) {
    return null;
  }
  return validTimestamp(days, { ...parsed, hour: hour < 12 ? hour + afternoonHours : hour }, offset);
}

export function compileDatePattern(pattern: string): DatePattern {
  const pieces = (pattern.match(/'(?:[^']|'')*'|([a-zA-Z])\1*|./gs) ?? []).map((token) => pieceFor(token, pattern));
  const readers = pieces.flatMap(({ read }) => read ?? []);
  const regex = new RegExp(`^${readers.map((reader) => `(${reader.regex})`).join("")}$`, "i");
  return {
    format(timestamp) {
      const days = dateOfTimestamp(timestamp);
      const moment = { days, ...civilFromDays(days), ...timeOfDay(timestamp) };
      return pieces.map((piece) => piece.format(moment)).join("");
    },
    parse(text) {
      if (readers.length < pieces.length) {
        throw new SparkError(
          "INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER",
          `The pattern '${pattern}' cannot parse: E and Q are for formatting only.`,
        );
      }
      const match = regex.exec(text);
      if (!match) return null;
      const parsed = {
        year: 1970,
        month: 1,
        day: 1,
        hour: 0,
        minute: 0,
        second: 0,
        micros: 0,
        afternoonHours: 0,
        offset: 0,
      };
      readers.forEach((reader, index) => reader.store(match[index + 1], parsed));
      return timestampOf(parsed);
    },
  };
}
