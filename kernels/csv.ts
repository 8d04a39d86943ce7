import { clearBit, intAt, setInt } from "./memory";
import { ABSENT } from "./spans";
import { addText, hashText, isSameText, numberText } from "./string-table";
import { Table } from "./table";

// Finds the fields of CSV records, 16 bytes at a time, and turns a column of them into a dictionary.

const CR = 13;
const UNREAD = -1;
/** After this many rows, codeCells decides whether a column's values repeat enough to be worth looking up. */
const TRIAL_ROWS = 1024;

/** A bit for each of the 16 bytes at `at` that is a separator, or lies at the end of the record. */
function stopsAt(text: usize, at: i32, limit: i32, separators: v128): i32 {
  const stops = i8x16.bitmask(i8x16.eq(v128.load(text + at), separators));
  return limit - at >= 16 ? stops : (stops & ((1 << (limit - at)) - 1)) | (1 << (limit - at));
}

/** The first quote, escape or CR from `at` on. If there is none, the result is `end` or beyond. */
function nextMark(at: usize, end: usize, quote: i32, escape: i32): usize {
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>quote)), i8x16.eq(bytes, i8x16.splat(<i8>escape)));
    const found = i8x16.bitmask(v128.or(marks, i8x16.eq(bytes, i8x16.splat(<i8>CR))));
    if (found != 0) return at + ctz(found);
  }
  return at;
}

/** Where a quoted field's closing quote is, or -1 unless the field holds exactly what is between its quotes. */
function closingQuote(text: usize, opening: i32, limit: i32, separator: i32, quote: i32, escape: i32): i32 {
  const mark = <i32>(nextMark(text + opening + 1, text + limit, quote, escape) - text);
  if (mark >= limit || <i32>load<u8>(text + mark) != quote) return -1;
  return mark + 1 == limit || <i32>load<u8>(text + mark + 1) == separator ? mark : -1;
}

/** A function has one result, so `unescapeField` leaves the end of its copy here. */
let copyEnd = 0;

/**
 * Like `closingQuote`, for a field that has escapes. It copies the field's content without them, to the place that is
 * `shift` bytes further on. An escape turns a quote or another escape into text, and is text itself before anything
 * else.
 */
function unescapeField(
  text: usize,
  opening: i32,
  limit: i32,
  separator: i32,
  quote: i32,
  escape: i32,
  shift: i32,
): i32 {
  let out = text + opening + 1 + shift;
  for (let at = opening + 1; at < limit; at++) {
    let byte = <i32>load<u8>(text + at);
    const next = at + 1 < limit ? <i32>load<u8>(text + at + 1) : separator;
    if (byte == escape && (next == quote || next == escape)) {
      byte = next;
      at++;
    } else if (byte == quote || byte == CR) {
      copyEnd = <i32>(out - text);
      return byte == quote && next == separator ? at : -1;
    }
    store<u8>(out++, byte);
  }
  return -1;
}

/**
 * Finds where the wanted fields of each record start and end. `positions` lists the wanted fields in rising order and
 * ends with -1, and no field after `lastPosition` is read. `starts` and `ends` hold one column after another.
 *
 * Only records whose field count is -1 are read, and one keeps that count if it is left to the caller: if it has stray
 * quotes, if it has an empty quoted field and `replacesEmpty` is set, or if it has escapes and `shift` is 0. Otherwise,
 * the text must be followed by `shift` spare bytes, which is at least its size.
 */
export function findCells(
  text: usize,
  recordStarts: usize,
  recordEnds: usize,
  length: i32,
  positions: usize,
  lastPosition: i32,
  separator: i32,
  quote: i32,
  escape: i32,
  replacesEmpty: bool,
  shift: i32,
  starts: usize,
  ends: usize,
  fieldCounts: usize,
): void {
  const separators = i8x16.splat(<i8>separator);
  for (let row = 0; row < length; row++) {
    if (intAt(fieldCounts, row) != UNREAD) continue;
    const limit = intAt(recordEnds, row);
    let start = intAt(recordStarts, row);
    let window = start;
    let stops = stopsAt(text, window, limit, separators);
    let position = 0;
    for (let wanted = 0; start <= limit && position <= lastPosition; position++) {
      let cellStart: i32;
      let cellEnd: i32;
      if (<i32>load<u8>(text + start) == quote && start < limit) {
        cellStart = start + 1;
        let closing = closingQuote(text, start, limit, separator, quote, escape);
        cellEnd = closing;
        if (closing < 0 && shift > 0) {
          closing = unescapeField(text, start, limit, separator, quote, escape, shift);
          cellStart += shift;
          cellEnd = copyEnd;
        }
        if (closing < 0 || (replacesEmpty && cellEnd == cellStart)) {
          position = UNREAD;
          break;
        }
        start = closing + 2;
        // The quotes may have held separators, so the search for the next one starts afresh.
        window = start - 16;
        stops = 0;
      } else {
        while (stops == 0) {
          window += 16;
          stops = stopsAt(text, window, limit, separators);
        }
        cellEnd = window + ctz(stops);
        cellStart = cellEnd == start ? ABSENT : start;
        stops &= stops - 1;
        start = cellEnd + 1;
      }
      if (position == intAt(positions, wanted)) {
        setInt(starts, wanted * length + row, cellStart);
        setInt(ends, wanted * length + row, cellEnd);
        wanted++;
      }
    }
    setInt(fieldCounts, row, position);
  }
}

/** Writes each cell's dictionary code, which is the number of its text in `table`. Gives the number of nulls. */
export function codeCells(
  table: Table,
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  nullText: usize,
  nullSize: i32,
  codes: usize,
  validity: usize,
): i32 {
  memory.fill(validity, 0xff, (length + 7) >> 3);
  let nulls = 0;
  for (let row = 0, repeats = true; row < length; row++) {
    // Looking each value up pays only in a column whose values repeat.
    if (row == TRIAL_ROWS) repeats = 4 * table.size <= 3 * TRIAL_ROWS;
    const start = intAt(starts, row);
    const size = intAt(ends, row) - start;
    const at = text + start;
    if (start == ABSENT || (size == nullSize && isSameText(at, nullText, size))) {
      clearBit(validity, row);
      setInt(codes, row, 0);
      nulls++;
    } else {
      setInt(codes, row, repeats ? numberText(table, at, size, hashText(at, size)) : addText(table, at, size));
    }
  }
  if (table.size == 0) addText(table, text, 0);
  return nulls;
}

const OPEN_QUOTE = -1;
const DOUBLED_QUOTE = -2;

/** Counts the fields of a record that has quotes. Faulty quotes give OPEN_QUOTE or DOUBLED_QUOTE instead. */
function countQuotedFields(at: usize, end: usize, separator: i32, quote: i32, escape: i32): i32 {
  let count = 1;
  for (let isFieldStart = true; at < end; at++) {
    if (isFieldStart && <i32>load<u8>(at) == quote) {
      for (at++; ; at++) {
        at = nextMark(at, end, quote, escape);
        if (at >= end) return OPEN_QUOTE;
        const byte = <i32>load<u8>(at);
        const next = at + 1 < end ? <i32>load<u8>(at + 1) : 0;
        if (byte == escape && (next == quote || next == escape)) at++;
        else if (byte == quote && next == quote) return DOUBLED_QUOTE;
        else if (byte == quote) break;
      }
    }
    isFieldStart = <i32>load<u8>(at) == separator;
    if (isFieldStart) count++;
  }
  return count;
}

/**
 * Finds the first record that has faulty quotes, or a field count other than `expected`, where 0 accepts any count.
 * `found` gets that record's number, or -1 if there is none, and then its field count.
 */
export function findOddRecord(
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  separator: i32,
  quote: i32,
  escape: i32,
  expected: i32,
  found: usize,
): void {
  setInt(found, 0, -1);
  for (let row = 0; row < length; row++) {
    const limit = intAt(ends, row);
    let count = 1;
    let quotes = 0;
    for (let at = intAt(starts, row); at < limit; at += 16) {
      const bytes = v128.load(text + at);
      const inside = (1 << min(16, limit - at)) - 1;
      count += popcnt(inside & i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(<i8>separator))));
      quotes |= inside & i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(<i8>quote)));
    }
    if (quotes != 0) count = countQuotedFields(text + intAt(starts, row), text + limit, separator, quote, escape);
    if (count > 0 && (expected == 0 || count == expected)) continue;
    setInt(found, 0, row);
    setInt(found, 1, count);
    return;
  }
}
