import { isAscii, isUtf8 } from "#platform";
import { buildVector } from "./build.js";
import { WIDE_DECIMAL_BYTES } from "./entry-codecs.js";
import { addressOf, intsFrom, kernels, resultAt, scratchBytes, withKernels, type Address } from "./kernels.js";
import { sequence, takeValues } from "./take.js";
import { validityFrom } from "./validity.js";
import { traitsOf } from "../values/type-traits.js";
import type { DataType } from "../values/types.js";
import {
  isValid,
  storageOf,
  valueReader,
  type Entries,
  type FixedType,
  type StringVector,
  type Validity,
  type Vector,
} from "./vector.js";

// A file of rows is read in two steps. The first finds where each column's values lie in the file's bytes, and the
// second makes a vector of them, one column at a time. Spans are what passes between the two.

/** The start of a null's span. */
export const ABSENT = -1;

/** Each row's value is `bytes[starts[row]..ends[row]]`. */
export interface ByteSpans {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** The first four arguments of most kernels that read spans. Call this inside `withKernels`. */
export function spansIn({ bytes, starts, ends }: ByteSpans): [Address, Address, Address, number] {
  return [addressOf(bytes), addressOf(starts), addressOf(ends), starts.length];
}

/** Where each row's string lies among the bytes of the vector's entries. */
export function spansOfStrings({ length, validity, entries, codes }: StringVector): ByteSpans {
  const rows = codes ?? sequence(0, length);
  const starts = takeValues(entries.offsets, rows);
  for (let row = 0; validity && row < length; row++) if (!isValid(validity, row)) starts[row] = ABSENT;
  return { bytes: entries.bytes, starts, ends: takeValues(entries.offsets.subarray(1), rows) };
}

export function takeSpans({ bytes, starts, ends }: ByteSpans, rows: Int32Array): ByteSpans {
  return { bytes, starts: takeValues(starts, rows), ends: takeValues(ends, rows) };
}

/** Cuts spans that hold `count` columns, one after another, into those columns. */
export function columnsOfSpans({ bytes, starts, ends }: ByteSpans, count: number): ByteSpans[] {
  const length = starts.length / count;
  return Array.from({ length: count }, (_, index) => ({
    bytes,
    starts: starts.subarray(index * length, (index + 1) * length),
    ends: ends.subarray(index * length, (index + 1) * length),
  }));
}

export function validityOfSpans({ starts }: ByteSpans): Validity {
  const { length } = starts;
  return withKernels(() => validityFrom(length, (bits) => kernels.validityOfSpans(addressOf(starts), length, bits)));
}

/** The `count` entries that `write` puts at the addresses it is given. They may take up to `mostBytes` in all. */
export function entriesFrom(
  count: number,
  mostBytes: number,
  write: (offsets: Address, bytes: Address) => void,
): Entries {
  return withKernels(() => {
    const offsetsAt = scratchBytes(4 * (count + 1));
    const bytesAt = scratchBytes(mostBytes);
    write(offsetsAt, bytesAt);
    const offsets = resultAt(Int32Array, offsetsAt, count + 1);
    return { offsets, bytes: resultAt(Uint8Array, bytesAt, offsets[count]) };
  });
}

/** A vector with an entry for each span, which `copy` writes. No entry may be longer than its span. */
export function stringsOfSpans(
  spans: ByteSpans,
  copy = (offsets: Address, bytes: Address): void => kernels.copySpans(...spansIn(spans), offsets, bytes),
): StringVector {
  const { length } = spans.starts;
  return withKernels(() => {
    const size = kernels.measureSpans(addressOf(spans.starts), addressOf(spans.ends), length);
    const entries = entriesFrom(length, size, copy);
    return { type: "string", length, validity: validityOfSpans(spans), entries, codes: null };
  });
}

/** A vector of a type whose values all have the same size. `write` is given an address for them, and that size. */
export function valuesOfSpans(
  spans: ByteSpans,
  type: DataType,
  write: (values: Address, width: number) => void,
): Vector {
  const { length } = spans.starts;
  const validity = validityOfSpans(spans);
  const Values = traitsOf(type).storage === "text" ? undefined : storageOf(type as FixedType);
  const width = Values?.BYTES_PER_ELEMENT ?? WIDE_DECIMAL_BYTES;
  return withKernels(() => {
    const values = scratchBytes(width * length);
    write(values, width);
    if (Values) return { type: type as FixedType, length, validity, values: resultAt(Values, values, length) };
    const offsets = intsFrom(length + 1, (address) => kernels.writeWideOffsets(length, address));
    const entries = { offsets, bytes: resultAt(Uint8Array, values, width * length) };
    return { type: type as StringVector["type"], length, validity, entries, codes: null };
  });
}

const continuesCharacter = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The same strings, with U+FFFD in place of any bytes that are not UTF-8, as decoding each would give. */
export function withValidUtf8(strings: StringVector): StringVector {
  const { offsets, bytes } = strings.entries;
  // Two broken entries could make one whole character between them.
  const isWellFormed = isAscii(bytes) || (isUtf8(bytes) && !offsets.some((start) => continuesCharacter(bytes[start])));
  return isWellFormed ? strings : (buildVector("string", strings.length, valueReader(strings)) as StringVector);
}
