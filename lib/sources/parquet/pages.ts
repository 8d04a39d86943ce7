import { gunzipSync } from "node:zlib";
import type { ColumnMetaData, Compressors, DataReader, PageHeader, SchemaTree } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { NO_ROW, take, takeOrNull } from "../../columns/take.js";
import type { Vector } from "../../columns/vector.js";
import type { AtomicType, DataType } from "../../values/types.js";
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

function runLengthDecoded<T extends Uint8Array | Int32Array>(bytes: Uint8Array, bitWidth: number, into: T): T {
  if (bitWidth > 0 && into.length > 0) readRleBitPackedHybrid(readerOf(bytes), bitWidth, into, bytes.length);
  return into;
}

/** A data page's two parts: which of its rows have a value, and those values. */
function partsOf(
  header: PageHeader,
  stored: Uint8Array,
  chunk: ColumnMetaData,
  isOptional: boolean,
): [Uint8Array, Uint8Array] {
  const second = header.data_page_header_v2;
  const start = second?.definition_levels_byte_length ?? 0;
  const size = header.uncompressed_page_size - start;
  const codec = second?.is_compressed === false || size === 0 ? "UNCOMPRESSED" : chunk.codec;
  const page = decompressPage(stored.subarray(start, size === 0 ? start : undefined), size, codec, DECOMPRESSORS);
  if (second || !isOptional) return [stored.subarray(0, start), page];
  const end = 4 + readerOf(page).view.getUint32(0, true);
  return [page.subarray(4, end), page.subarray(end)];
}

/** One column of one row group, a page at a time. A page of dictionary codes keeps them as the vector's codes. */
export function* readPages(
  bytes: Uint8Array,
  chunk: ColumnMetaData,
  column: SchemaTree,
  type: AtomicType,
): Iterable<Vector> {
  const reader = readerOf(bytes);
  const isOptional = column.element.repetition_type !== "REQUIRED";
  let dictionary = decodePlain(bytes, type, 0);
  for (let left = Number(chunk.num_values); left > 0;) {
    const header = parquetHeader(reader);
    const stored = bytes.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    if (header.dictionary_page_header)
      dictionary = decodePlain(
        partsOf(header, stored, chunk, false)[1],
        type,
        header.dictionary_page_header.num_values,
      );
    const { num_values: length, encoding } = header.data_page_header ?? header.data_page_header_v2 ?? {};
    if (!length) continue;
    left -= length;

    const [levels, body] = partsOf(header, stored, chunk, isOptional);
    const hasValue = isOptional ? runLengthDecoded(levels, 1, new Uint8Array(length)) : undefined;
    let count = hasValue?.includes(0) ? 0 : length;
    const places =
      count === length ? undefined : new Int32Array(length).map((_, row) => (hasValue?.[row] ? count++ : NO_ROW));
    let values: Vector;
    if (encoding === "PLAIN") values = decodePlain(body, type, count);
    else if (encoding === "RLE")
      values = {
        type: "boolean",
        length: count,
        validity: null,
        values: runLengthDecoded(body.subarray(4), 1, new Uint8Array(count)),
      };
    else if (encoding?.endsWith("_DICTIONARY")) {
      const codes = runLengthDecoded(body.subarray(1), body[0], new Int32Array(count));
      for (const code of codes)
        if (code >= dictionary.length) throw new Error("a page names a value that is not in its dictionary");
      values = take(dictionary, codes);
    } else throw new Error(`a page has the encoding ${encoding}, which its column does not declare`);
    yield places ? takeOrNull(values, places) : values;
  }
}
