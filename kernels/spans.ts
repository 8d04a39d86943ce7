import { checkedSize, clearBit, copyShort, intAt, setInt } from "./memory";
import { isSameText } from "./string-table";

// A column of spans says where each row's value lies in a file's bytes: from `starts[row]` up to `ends[row]`.

/** The start of a null's span. */
export const ABSENT = -1;

/** Writes the validity bitmap of the spans, and gives the number of nulls. */
export function validityOfSpans(starts: usize, length: i32, validity: usize): i32 {
  memory.fill(validity, 0xff, (length + 7) >> 3);
  let nulls = 0;
  for (let row = 0; row < length; row++) {
    if (intAt(starts, row) != ABSENT) continue;
    clearBit(validity, row);
    nulls++;
  }
  return nulls;
}

/** Copies `starts`, with ABSENT for each span that holds the text which stands for null. */
export function dropNullSpans(
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  nullText: usize,
  nullSize: i32,
  newStarts: usize,
): void {
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    const isNull = intAt(ends, row) - start == nullSize && isSameText(text + start, nullText, nullSize);
    setInt(newStarts, row, isNull ? ABSENT : start);
  }
}

/** The bytes in all the spans. */
export function measureSpans(starts: usize, ends: usize, length: i32): i32 {
  let size: i64 = 0;
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    size += start == ABSENT ? 0 : intAt(ends, row) - start;
  }
  return <i32>checkedSize(size);
}

/** Copies the spans end to end, as the entries of a vector. */
export function copySpans(text: usize, starts: usize, ends: usize, length: i32, offsets: usize, bytes: usize): void {
  let used = 0;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    if (start != ABSENT) {
      const size = intAt(ends, row) - start;
      copyShort(bytes + used, text + start, size);
      used += size;
    }
    setInt(offsets, row + 1, used);
  }
}
