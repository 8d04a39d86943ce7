import {
  civilFromDays,
  dateOfTimestamp,
  MAX_OFFSET_SECONDS,
  MICROS_PER_SECOND,
  timeOfDay,
  validTimestamp,
} from "./calendar.js";
import { checkPattern } from "./date-pattern/check.js";
import { dateOf, ParsedFields, timeOf } from "./date-pattern/fields.js";
import { LETTERS } from "./date-pattern/letters.js";
import { literalPiece, optionalPiece, sequencePiece, type Piece } from "./date-pattern/pieces.js";
import { addExact, fitsLong } from "./long.js";
import { clockTimeIn, momentIn, UTC, type TimeZone } from "./time-zone.js";
import type { Long } from "./types.js";

// Spark's datetime patterns, such as "MM/dd/yyyy hh:mm a". Parsing has two steps. The pieces of the pattern read fields
// from the text, and then the fields must make one real moment: 2021-03-09 fits "yyyy-MM-DD", but the ninth day of a
// year is not in March.

export interface DatePattern {
  format(timestamp: Long): string;
  /** The timestamp, or null if the text does not fit the pattern. */
  parse(text: string): Long | null;
  /** The time as it is written, for a TIMESTAMP_NTZ. Null if the text does not fit. */
  parseClockTime(text: string): Long | null;
  /** The date as it is written, which no time or offset beside it can move. Null if the text does not fit. */
  parseDate(text: string): number | null;
}

export const escapeRegex = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

/** Text in quotes, a run of one letter, or any other character. */
const TOKEN = /'(?:[^']|'')*'|([a-zA-Z])\1*|./gs;

/** Whether a pattern writes the same for every moment of a day. Its letters must all be those of a date's fields. */
export function showsOnlyDate(pattern: string): boolean {
  const tokens = pattern.match(TOKEN) ?? [];
  return tokens.every((token) => /^([GyDMLdQqEF]|[^a-zA-Z])/.test(token));
}

function pieceFor(token: string, hasEra: boolean): Piece {
  if (token === "''") return literalPiece("'");
  if (token.startsWith("'")) return literalPiece(token.slice(1, -1).replaceAll("''", "'"));
  return LETTERS.get(token[0])?.piece(token.length, hasEra) ?? literalPiece(token);
}

/** Takes tokens up to the end of the section. The end of the pattern closes any section that is still open. */
function takeSection(tokens: string[], hasEra: boolean): Piece {
  const pieces: Piece[] = [];
  for (let token = tokens.shift(); token !== undefined && token !== "]"; token = tokens.shift()) {
    pieces.push(token === "[" ? optionalPiece(takeSection(tokens, hasEra)) : pieceFor(token, hasEra));
  }
  return sequencePiece(pieces);
}

function clockTimeOf(fields: ParsedFields): Long | null {
  const days = dateOf(fields);
  const time = timeOf(fields);
  return days === null || time === null ? null : validTimestamp(days, time, 0);
}

/** A zone in the text decides, then an offset in the text, and then `zone`. */
function momentOf(fields: ParsedFields, zone: TimeZone): Long | null {
  const { offsetSeconds } = fields;
  const clockTime = clockTimeOf(fields);
  if (clockTime === null) return null;
  if (fields.zone || offsetSeconds === undefined) return momentIn(fields.zone ?? zone, clockTime);
  return Math.abs(offsetSeconds) > MAX_OFFSET_SECONDS ? null : addExact(clockTime, -offsetSeconds * MICROS_PER_SECOND);
}

const inRange = (timestamp: Long | null): Long | null =>
  typeof timestamp === "bigint" && !fitsLong(timestamp) ? null : timestamp;

/** Timestamps are written in `zone`, and read in it unless the text names another. */
export function compileDatePattern(pattern: string, zone = UTC): DatePattern {
  const tokens = pattern.match(TOKEN) ?? [];
  checkPattern(tokens, "format");
  const whole = takeSection(
    [...tokens],
    tokens.some((token) => token.startsWith("G")),
  );
  let isCheckedForParsing = false;

  function readFields(text: string): ParsedFields | null {
    if (!isCheckedForParsing) checkPattern(tokens, "parse");
    isCheckedForParsing = true;
    const fields = new ParsedFields();
    return whole.read(text, 0, fields, 0) === text.length ? fields : null;
  }

  return {
    format(timestamp) {
      const clockTime = clockTimeIn(zone, timestamp);
      const days = dateOfTimestamp(clockTime);
      // The fields are named one by one, since spreading two objects would take longer than all the rest.
      const { year, month, day } = civilFromDays(days);
      const { hour, minute, second, micros } = timeOfDay(clockTime);
      return whole.format({ timestamp, zone, days, year, month, day, hour, minute, second, micros });
    },
    parse(text) {
      const fields = readFields(text);
      return fields && inRange(momentOf(fields, zone));
    },
    parseClockTime(text) {
      const fields = readFields(text);
      return fields && inRange(clockTimeOf(fields));
    },
    parseDate(text) {
      const fields = readFields(text);
      return fields && timeOf(fields) ? dateOf(fields) : null;
    },
  };
}
