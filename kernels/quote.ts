import { checkedSize, copyShort, Growing, intAt, setInt } from "./memory";
import { byteAt } from "./spelling";

// Puts text in quotes and escapes it, by rules for each byte. CSV and JSON differ only in those rules.

// What a byte does to the text that it is in. lib/sources/text/quoting.ts uses the same bits.
const NEEDS_QUOTES = 1;
const NEEDS_QUOTES_AT_START = 2;
const IS_ESCAPED = 4;
const IS_UNUSUAL = 8;
const IS_TRIMMED_AT_START = 16;
const IS_TRIMMED_AT_END = 32;

/**
 * Each byte has this much of the table of escapes: what is written for it between quotes, and last the size of that.
 */
const ESCAPE_BYTES = 8;

function ruleAt(rules: usize, at: usize): i32 {
  return byteAt(rules + byteAt(at));
}

function escapedSize(at: usize, end: usize, escapes: usize): i64 {
  let size: i64 = 0;
  for (; at < end; at++) size += byteAt(escapes + ESCAPE_BYTES * byteAt(at) + ESCAPE_BYTES - 1);
  return size;
}

function copyEscaped(out: usize, at: usize, end: usize, escapes: usize): void {
  for (; at < end; at++) {
    const escape = load<u64>(escapes + ESCAPE_BYTES * byteAt(at));
    store<u64>(out, escape);
    out += <usize>(escape >> 56);
  }
}

/**
 * Quotes each of `count` entries that needs it, and gives the new bytes, which the caller must release. An entry that
 * is empty once trimmed becomes `emptyText`. `unusual` gets the count of the entries that are left to the caller, and
 * then their numbers.
 */
export function quoteEntries(
  offsets: usize,
  bytes: usize,
  count: i32,
  rules: usize,
  escapes: usize,
  quote: i32,
  emptyText: usize,
  emptySize: i32,
  newOffsets: usize,
  unusual: usize,
): usize {
  const output = new Growing(checkedSize(<i64>intAt(offsets, count) + 2 * <i64>count));
  let used = 0;
  let unusualCount = 0;
  setInt(newOffsets, 0, 0);
  for (let entry = 0; entry < count; entry++) {
    let start = bytes + intAt(offsets, entry);
    let end = bytes + intAt(offsets, entry + 1);
    while (start < end && ruleAt(rules, start) & IS_TRIMMED_AT_START) start++;
    while (start < end && ruleAt(rules, end - 1) & IS_TRIMMED_AT_END) end--;
    let found = 0;
    for (let at = start; at < end; at++) found |= ruleAt(rules, at);

    if (start == end) {
      output.reserve(used + emptySize);
      copyShort(output.at + used, emptyText, emptySize);
      used += emptySize;
    } else if (found & IS_UNUSUAL) {
      setInt(unusual, ++unusualCount, entry);
    } else {
      const quotes = <i32>(((found & NEEDS_QUOTES) | (ruleAt(rules, start) & NEEDS_QUOTES_AT_START)) != 0);
      const hasEscapes = quotes != 0 && (found & IS_ESCAPED) != 0;
      const size = <i32>(hasEscapes ? checkedSize(escapedSize(start, end, escapes)) : end - start);
      output.reserve(used + size + 2);
      const out = output.at + used;
      // Without quotes, the first of these is overwritten, and the second lies past the end.
      store<u8>(out, quote);
      if (hasEscapes) copyEscaped(out + quotes, start, end, escapes);
      else copyShort(out + quotes, start, size);
      store<u8>(out + quotes + size, quote);
      used += size + 2 * quotes;
    }
    setInt(newOffsets, entry + 1, used);
  }
  setInt(unusual, 0, unusualCount);
  return output.detach(used);
}
