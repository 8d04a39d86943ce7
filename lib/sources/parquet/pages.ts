import { gunzipSync } from "node:zlib";
import type { ColumnMetaData, Compressors, DataReader, PageHeader, SchemaTree } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { filledArray } from "../../columns/arrays.js";
import { constantVector, vectorOf } from "../../columns/build.js";

import { resultAt, kernels, viewOf, withKernels } from "../../columns/kernels.js";
import { during, type Loan } from "../../columns/loan.js";
import { take } from "../../columns/take.js";
import { validityFrom } from "../../columns/validity.js";
import { bytesOf, type Validity, type Vector } from "../../columns/vector.js";
import type { AtomicType, DataType } from "../../values/types.js";
import { after, bytesIn, decodeHybrid, endsTooSoon, uncompressSnappy, type Bytes } from "./encodings.js";
import { decodePlain } from "./plain.js";
import { annotationOf, STORED_AS, typeOfColumn } from "./types.js";

export const DECOMPRESSORS: Compressors = { ...compressors, GZIP: (bytes) => gunzipSync(bytes) };

const COMMON_ENCODINGS = /^(PLAIN|PLAIN_DICTIONARY|RLE_DICTIONARY|RLE|BIT_PACKED)$/;

/** Whether the chunk's pages hold the wanted values just as a vector does, which is so for nearly every file. */
export function isVectorLike(column: SchemaTree, chunk: ColumnMetaData, wanted: DataType): wanted is AtomicType {
  const { element, children } = column;
  const isConverted = /^(DECIMAL|UINT|FLOAT16|NULL|TIMESTAMP_(MILLIS|NANOS))/.test(annotationOf(element));
  if (children.length > 0 || isConverted || typeOfColumn(column) !== wanted) return false;
  return (
    element.type === STORED_AS[wanted as AtomicType].type &&
    chunk.encodings.every((encoding) => COMMON_ENCODINGS.test(encoding))
  );
}

const readerOf = (bytes: Uint8Array): DataReader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

const byteAt = (bytes: Bytes): number => viewOf(Uint8Array, after(bytes, 1).at - 1, 1)[0];

/** A page's two parts: which of its rows have a value, and those values. */
function partsOf(header: PageHeader, stored: Uint8Array, chunk: ColumnMetaData, hasLevels: boolean): [Bytes, Bytes] {
  const second = header.data_page_header_v2;
  const start = second?.definition_levels_byte_length ?? 0;
  const size = header.uncompressed_page_size - start;
  const codec = second?.is_compressed === false || size === 0 ? "UNCOMPRESSED" : chunk.codec;
  const packed = stored.subarray(start, size === 0 ? start : undefined);
  const page =
    codec === "SNAPPY" ? uncompressSnappy(packed, size) : bytesIn(decompressPage(packed, size, codec, DECOMPRESSORS));
  if (second || !hasLevels) return [bytesIn(stored.subarray(0, start)), page];
  const levels = { at: after(page, 4).at, size: bytesOf(viewOf(Uint8Array, page.at, 4)).readUInt32LE() };
  return [levels, after(page, 4 + levels.size)];
}

/** How many rows have a value, and unless all do, which they are and where each finds it. */
function placesOf(levels: Bytes, length: number): { count: number; validity?: Validity; places?: Int32Array } {
  let count = length;
  if (kernels.isRunOfOnes(levels.at, levels.size, length)) return { count };
  const { values } = decodeHybrid(levels, 1, length);
  const validity = validityFrom(length, (bits) => length - (count = kernels.placeValues(values, length, bits)));
  return validity ? { count, validity, places: resultAt(Int32Array, values, length) } : { count };
}

function valuesOf(body: Bytes, encoding: string | undefined, dictionary: Vector, count: number): Vector {
  if (encoding === "PLAIN") return decodePlain(body, dictionary.type as AtomicType, count);
  if (encoding === "RLE") {
    const flags = decodeHybrid(after(body, 4), 1, count).values;
    return { type: "boolean", length: count, validity: null, values: new Uint8Array(viewOf(Int32Array, flags, count)) };
  }
  if (!encoding?.endsWith("_DICTIONARY"))
    throw new Error(`a page has the encoding ${encoding}, which its column does not declare`);
  const width = byteAt(body);
  const { values, greatest } = width > 0 ? decodeHybrid(after(body, 1), width, count) : { values: 0, greatest: 0 };
  if (greatest >= dictionary.length) throw new Error("a page names a value that is not in its dictionary");
  return take(dictionary, width > 0 ? resultAt(Int32Array, values, count) : filledArray(Int32Array, count));
}

/** One column of one row group, a page at a time. A page of dictionary codes keeps them as the vector's codes. */
export function* readPages(
  bytes: Uint8Array,
  chunk: ColumnMetaData,
  column: SchemaTree,
  type: AtomicType,
  dictionaryLoan: Loan,
): Iterable<Vector> {
  const reader = readerOf(bytes);
  const isOptional = column.element.repetition_type !== "REQUIRED";
  let dictionary = during(dictionaryLoan, () => vectorOf(type, []));
  for (let left = Number(chunk.num_values); left > 0;) {
    const header = parquetHeader(reader);
    if (!(header.compressed_page_size >= 0)) endsTooSoon();
    const stored = bytes.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    const entries = header.dictionary_page_header?.num_values;
    if (entries !== undefined)
      dictionary = during(dictionaryLoan, () =>
        withKernels(() => decodePlain(partsOf(header, stored, chunk, false)[1], type, entries)),
      );
    const { num_values: length, encoding } = header.data_page_header ?? header.data_page_header_v2 ?? {};
    if (!length) continue;
    left -= length;
    yield withKernels(() => {
      const [levels, body] = partsOf(header, stored, chunk, isOptional);
      const { count, validity = null, places } = isOptional ? placesOf(levels, length) : { count: length };
      if (count === 0) return constantVector(type, null, length);
      const values = valuesOf(body, encoding, dictionary, count);
      return places ? { ...take(values, places), validity } : values;
    });
  }
}
