import { WIDE_DECIMAL_BYTES } from "../../columns/entry-codecs.js";
import { kernels, resultAt, scratchBytes, type Address } from "../../columns/kernels.js";
import type { Vector } from "../../columns/vector.js";
import { isDatetime, isStoredAsLong } from "../../values/type-traits.js";
import { isDecimal, type DataType } from "../../values/types.js";
import { unchanged } from "../stored-values.js";
import { typeChangeOf, type LeafReading } from "./converters.js";
import { endsTooSoon, type Bytes } from "./encodings.js";

// Kernels convert the common numbers that Parquet stores in another form than a vector does: decimals in an INT32 or in
// bytes of a fixed length, and timestamps in an INT96 or in milliseconds.

export const INT96_BYTES = 12;

/** Converts a whole page in the encoding PLAIN. It gives nothing if some value needs a converter, as a far one does. */
export type PageConverter = (page: Bytes, length: number) => Vector | undefined;

function requireValues({ size }: Bytes, length: number, width: number): void {
  if (length < 0 || length * width > size) endsTooSoon();
}

/** `convert` is a kernel that reads values of `width` bytes each. It gives 0 if it cannot convert them all. */
function toLongs(
  type: DataType,
  width: number,
  convert: (from: Address, length: number, longs: Address) => number | undefined,
): PageConverter {
  return (page, length) => {
    requireValues(page, length, width);
    const longs = scratchBytes(8 * length);
    if (convert(page.at, length, longs) === 0) return undefined;
    return { type, length, validity: null, values: resultAt(BigInt64Array, longs, length) } as Vector;
  };
}

function toWideDecimals(type: DataType, width: number): PageConverter {
  return (page, length) => {
    requireValues(page, length, width);
    const offsets = scratchBytes(4 * (length + 1));
    const bytes = scratchBytes(WIDE_DECIMAL_BYTES * length);
    kernels.bigEndianToWide(page.at, width, length, offsets, bytes);
    const entries = {
      offsets: resultAt(Int32Array, offsets, length + 1),
      bytes: resultAt(Uint8Array, bytes, WIDE_DECIMAL_BYTES * length),
    };
    return { type, length, validity: null, entries, codes: null } as Vector;
  };
}

function decimalsFromBytes(type: DataType, width: number): PageConverter | undefined {
  if (width < 1 || width > WIDE_DECIMAL_BYTES) return undefined;
  if (!isStoredAsLong(type)) return toWideDecimals(type, width);
  return toLongs(type, width, (from, length, longs) => kernels.bigEndianToLongs(from, width, length, longs));
}

/** Undefined if no kernel converts the leaf's values. */
export function pageConverterFor(reading: LeafReading): PageConverter | undefined {
  const { column, wanted, rebase } = reading;
  const { leaf, annotation } = column;
  if (rebase || typeChangeOf(reading) !== unchanged) return undefined;
  if (leaf.type === "FIXED_LEN_BYTE_ARRAY" && isDecimal(column.type) && isDecimal(wanted))
    return decimalsFromBytes(wanted, leaf.type_length ?? 0);
  if (!isStoredAsLong(wanted)) return undefined;
  if (leaf.type === "INT96") return toLongs(wanted, INT96_BYTES, kernels.int96ToMicros);
  if (annotation === "TIMESTAMP_MILLIS" && isDatetime(wanted)) return toLongs(wanted, 8, kernels.millisToMicros);
  const isSignedInt = leaf.type === "INT32" && /^(|INT_\d+|DECIMAL)$/.test(annotation);
  return isSignedInt ? toLongs(wanted, 4, kernels.intsToLongs) : undefined;
}
