import type { ColumnMetaData, RowGroup } from "hyparquet";
import { readOnLoan, readRange } from "../../columns/block-file.js";
import { during, type Loan } from "../../columns/loan.js";
import type { Vector } from "../../columns/vector.js";
import { assembledPages } from "./assemble.js";
import { pagesIn } from "./chunk-pages.js";
import type { LeafReading } from "./converters.js";
import type { OpenFile } from "./readings.js";
import { readValuePages } from "./value-pages.js";
import { isVectorLike, readVectorPages } from "./vector-pages.js";
import { MisreadError } from "../../values/misread-error.js";
import type { Footer } from "./footer.js";

// A chunk is one leaf of the schema in one row group. A plain column has one leaf.

export function startOf({ dictionary_page_offset: dictionary, data_page_offset: data }: ColumnMetaData): number {
  return Number(dictionary && (dictionary < data || !data) ? dictionary : data);
}

/** Finds the column's chunk, and refuses one that is sound but cannot be read here. */
export function chunkOf({ columns }: RowGroup, { column, path }: LeafReading): ColumnMetaData {
  const { meta_data: chunk, crypto_metadata, file_path } = columns[column.chunkIndex] ?? {};
  function refuse(problem: string): never {
    throw new MisreadError("FAILED_READ_FILE.NO_HINT", `The column \`${column.name}\` of ${path} ${problem}.`);
  }
  if (crypto_metadata)
    refuse("is encrypted, and there is no way to give a key here. Select only the columns that are not encrypted");
  if (file_path) refuse(`lies in another file, ${file_path}. Read that one instead`);
  if (!chunk) throw new Error(`a row group lacks the column \`${column.name}\``);
  if (chunk.codec === "LZO")
    refuse("is compressed with LZO, which cannot be read here. Rewrite it with snappy or zstd");
  return chunk;
}

const MOST_DICTIONARY_HEADER_BYTES = 100;

/** The first Java writers left the dictionary page's header out of a chunk's size. */
function uncountedBytes({ createdBy, bytes }: Footer): number {
  return /^parquet-mr($| version 1\.[0-2]\.)/.test(createdBy) ? Math.min(MOST_DICTIONARY_HEADER_BYTES, bytes) : 0;
}

/** The leaf's branch, a page at a time. The pages are good for as long as `groupLoan` lasts. */
export function readChunk(
  chunk: ColumnMetaData,
  reading: LeafReading,
  { path, options, footer }: OpenFile,
  groupLoan: Loan,
): Iterable<Vector> {
  const start = startOf(chunk);
  const size = Number(chunk.total_compressed_size) + uncountedBytes(footer);
  const slotCount = Number(chunk.num_values);
  if (!isVectorLike(chunk)) {
    const pages = pagesIn(readRange(path, start, size), chunk, reading, options.verifyChecksums);
    return assembledPages(readValuePages(pages, chunk, reading), reading.column, slotCount);
  }
  const bytes = during(groupLoan, () => readOnLoan(path, start, size));
  const pages = pagesIn(bytes, chunk, reading, options.verifyChecksums);
  return assembledPages(readVectorPages(pages, chunk, reading, groupLoan), reading.column, slotCount);
}
