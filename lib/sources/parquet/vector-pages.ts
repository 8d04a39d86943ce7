import type { ColumnMetaData } from "hyparquet";
import { decompressPage } from "hyparquet/src/datapage.js";
import { filledArray } from "../../columns/arrays.js";
import { vectorOf } from "../../columns/build.js";
import { resultAt, kernels, viewOf, withKernels } from "../../columns/kernels.js";
import { during, type Loan } from "../../columns/loan.js";
import { take } from "../../columns/take.js";
import { bytesOf, type Vector } from "../../columns/vector.js";
import { DECOMPRESSORS, type Page } from "./chunk-pages.js";
import { after, bitWidth, bytesIn, decodeHybrid, type Bytes } from "./encodings.js";
import { uncompressForKernels } from "../snappy.js";
import { isInList, listDepthOf, type LeafColumn } from "./columns.js";
import { countValues } from "./assemble.js";
import { NO_LEVELS, type Shredded } from "./levels.js";
import type { LeafVector } from "./plain.js";
import type { LeafReading } from "./converters.js";
import { plainDecoderFor, type PlainDecoder } from "./plain-decoders.js";

// The fast way to read a chunk: the kernels decode each page straight into a vector, and make no JavaScript value for a
// row. value-pages.ts reads the chunks that this cannot.

const COMMON_ENCODINGS = /^(PLAIN|PLAIN_DICTIONARY|RLE_DICTIONARY|RLE|BIT_PACKED)$/;

/** Whether the kernels can decode the chunk, which is so for nearly every one. */
export function isVectorLike(chunk: ColumnMetaData): boolean {
  return chunk.encodings.every((encoding) => COMMON_ENCODINGS.test(encoding));
}

const byteAt = (bytes: Bytes): number => viewOf(Uint8Array, after(bytes, 1).at - 1, 1)[0];

function uncompressedBytes(stored: Uint8Array, size: number, codec: ColumnMetaData["codec"]): Bytes {
  if (size === 0) return bytesIn(stored.subarray(0, 0));
  if (codec === "SNAPPY") return { at: uncompressForKernels(stored, size, "page"), size };
  return bytesIn(decompressPage(stored, size, codec, DECOMPRESSORS));
}

/** A page's levels, which assemble.ts explains, and its values. */
interface PageParts {
  readonly repetitions: Bytes;
  readonly definitions: Bytes;
  readonly body: Bytes;
}

/** A version 1 page starts with each kind of level that its column has, behind their size in four bytes. */
function takeLevels(page: Bytes, hasLevels: boolean): [levels: Bytes, rest: Bytes] {
  if (!hasLevels) return [{ at: page.at, size: 0 }, page];
  const levels = { at: after(page, 4).at, size: bytesOf(viewOf(Uint8Array, page.at, 4)).readUInt32LE() };
  return [levels, after(page, 4 + levels.size)];
}

function partsOf({ header, stored }: Page, chunk: ColumnMetaData, column: LeafColumn): PageParts {
  const second = header.data_page_header_v2;
  if (!second) {
    const page = uncompressedBytes(stored, header.uncompressed_page_size, chunk.codec);
    const [repetitions, rest] = takeLevels(page, isInList(column));
    const [definitions, body] = takeLevels(rest, column.level > 0);
    return { repetitions, definitions, body };
  }
  // A version 2 page keeps its levels uncompressed. Some writers give it repetition levels even where nothing repeats.
  const definitionsStart = second.repetition_levels_byte_length;
  const start = definitionsStart + second.definition_levels_byte_length;
  const size = header.uncompressed_page_size - start;
  return {
    repetitions: bytesIn(stored.subarray(0, definitionsStart)),
    definitions: bytesIn(stored.subarray(definitionsStart, start)),
    body: uncompressedBytes(
      stored.subarray(start),
      size,
      second.is_compressed === false ? "UNCOMPRESSED" : chunk.codec,
    ),
  };
}

function decodeLevels(levels: Bytes, highest: number, length: number): Int32Array {
  return resultAt(Int32Array, decodeHybrid(levels, bitWidth(highest), length).values, length);
}

function valuesOf(body: Bytes, encoding: string, count: number, dictionary: Vector, decode: PlainDecoder): Vector {
  if (encoding === "PLAIN") return decode(body, count);
  if (encoding === "RLE") {
    const flags = decodeHybrid(after(body, 4), 1, count).values;
    return { type: "boolean", length: count, validity: null, values: new Uint8Array(viewOf(Int32Array, flags, count)) };
  }
  if (!encoding.endsWith("_DICTIONARY"))
    throw new Error(`a page has the encoding ${encoding}, which its column does not declare`);
  const width = byteAt(body);
  const { values, greatest } = width > 0 ? decodeHybrid(after(body, 1), width, count) : { values: 0, greatest: 0 };
  if (greatest >= dictionary.length) throw new Error("a page names a value that is not in its dictionary");
  return take(dictionary, width > 0 ? resultAt(Int32Array, values, count) : filledArray(Int32Array, count));
}

/** One leaf of one row group, a page at a time. A page of dictionary codes keeps them as the vector's codes. */
export function* readVectorPages(
  pages: Iterable<Page>,
  chunk: ColumnMetaData,
  reading: LeafReading,
  dictionaryLoan: Loan,
): Iterable<Shredded> {
  const { column, wanted } = reading;
  const { level } = column;
  const depth = listDepthOf(column);
  const decode = plainDecoderFor(reading);
  let dictionary = during(dictionaryLoan, () => vectorOf(wanted, []));

  function decodeDictionary({ header, stored, length }: Page): Vector {
    return decode(uncompressedBytes(stored, header.uncompressed_page_size, chunk.codec), length);
  }

  function decodePage(page: Page): Shredded {
    const { length, encoding } = page;
    const { repetitions, definitions, body } = partsOf(page, chunk, column);
    const isFull = depth === 0 && (level === 0 || kernels.isOneRun(definitions.at, definitions.size, length, level));
    const repetition = depth === 0 ? NO_LEVELS : decodeLevels(repetitions, depth, length);
    const definition = isFull ? NO_LEVELS : decodeLevels(definitions, level, length);
    const count = isFull ? length : countValues(definition, level);
    const values = count === 0 ? vectorOf(wanted, []) : valuesOf(body, encoding, count, dictionary, decode);
    return { values: values as LeafVector, definition, repetition };
  }

  for (const page of pages) {
    if (page.isDictionary) dictionary = during(dictionaryLoan, () => withKernels(() => decodeDictionary(page)));
    else yield withKernels(() => decodePage(page));
  }
}
