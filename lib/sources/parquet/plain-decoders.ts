import { buildVector } from "../../columns/build.js";
import { viewOf } from "../../columns/kernels.js";
import { valueReader, type StringVector, type Vector } from "../../columns/vector.js";
import { traitsOf } from "../../values/type-traits.js";
import type { AtomicType } from "../../values/types.js";
import { unchanged } from "../stored-values.js";
import type { LeafColumn } from "./columns.js";
import { converterFor, typeChangeOf, type LeafReading } from "./converters.js";
import { endsTooSoon, type Bytes } from "./encodings.js";
import { decodePlain } from "./plain.js";
import { INT96_BYTES, pageConverterFor } from "./stored-numbers.js";

// Nearly every page holds its values just as a vector does, and is copied whole. Kernels convert the common exceptions
// (stored-numbers.ts). The rest, such as a UUID or a date in Spark 2's calendar, are converted value by value. With a
// dictionary, that is once for each entry.

/** For each physical type, the type of a vector that has the same form. The two of a fixed length have none. */
const VECTOR_TYPES: Readonly<Record<string, AtomicType | undefined>> = {
  BOOLEAN: "boolean",
  INT32: "int",
  INT64: "long",
  FLOAT: "float",
  DOUBLE: "double",
  BYTE_ARRAY: "binary",
};

/** Decodes `length` values in the encoding PLAIN. */
export type PlainDecoder = (page: Bytes, length: number) => Vector;

function isStoredAsWanted(reading: LeafReading): boolean {
  const { column, wanted, rebase } = reading;
  const type = VECTOR_TYPES[column.leaf.type ?? ""];
  if (!type || rebase || traitsOf(type).storage !== traitsOf(wanted).storage) return false;
  if (column.annotation === "DECIMAL" && type === "binary") return false;
  return !/^(UINT_64|NULL|TIMESTAMP_(MILLIS|NANOS))$/.test(column.annotation) && typeChangeOf(reading) === unchanged;
}

/** Gives a function that reads a page's values in the form that a converter takes. */
function storedReader(page: Bytes, length: number, { leaf }: LeafColumn): (row: number) => unknown {
  const type = VECTOR_TYPES[leaf.type ?? ""];
  if (type === "binary") {
    const { offsets, bytes } = (decodePlain(page, type, length) as StringVector).entries;
    return (row) => bytes.subarray(offsets[row], offsets[row + 1]);
  }
  if (type) return valueReader(decodePlain(page, type, length));
  const width = leaf.type === "INT96" ? INT96_BYTES : (leaf.type_length ?? 0);
  if (length < 0 || length * width > page.size) endsTooSoon();
  const bytes = viewOf(Uint8Array, page.at, length * width);
  return (row) => bytes.subarray(row * width, (row + 1) * width);
}

export function plainDecoderFor(reading: LeafReading): PlainDecoder {
  const { column, wanted } = reading;
  if (isStoredAsWanted(reading)) return (page, length) => decodePlain(page, wanted, length);
  const convert = converterFor(reading);
  const convertPage = pageConverterFor(reading);
  return (page, length) => {
    const converted = convertPage?.(page, length);
    if (converted) return converted;
    const stored = storedReader(page, length, column);
    return buildVector(wanted, length, (row) => convert(stored(row) as never));
  };
}
