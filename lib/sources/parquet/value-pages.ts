import type { ColumnMetaData, PageHeader, ParquetType } from "hyparquet";
import { decompressPage, readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { readPlain } from "hyparquet/src/plain.js";
import { vectorOf } from "../../columns/build.js";
import type { Value } from "../../values/types.js";
import { countValues } from "./assemble.js";
import { endsTooSoon } from "./encodings.js";
import { DECOMPRESSORS, readerOf, type Page } from "./chunk-pages.js";
import { isInList, type LeafColumn } from "./columns.js";
import { converterFor, type Converter, type LeafReading } from "./converters.js";
import { NO_LEVELS, type Shredded } from "./levels.js";
import type { LeafVector } from "./plain.js";
import { INT96_BYTES } from "./stored-numbers.js";

// The rarer encodings are read a value at a time. hyparquet decodes the pages.

type Decoder = Parameters<typeof readDataPage>[2];
type DecodedPage = ReturnType<typeof readDataPage>;

function decoderFor({ leaf, nodes }: LeafColumn, { codec }: ColumnMetaData): Decoder {
  // An INT96 is taken as its twelve bytes, since hyparquet's number for it loses the day of a far timestamp.
  const element = leaf.type === "INT96" ? { ...leaf, type: "FIXED_LEN_BYTE_ARRAY", type_length: INT96_BYTES } : leaf;
  return {
    type: element.type as ParquetType,
    element,
    schemaPath: nodes,
    codec,
    compressors: DECOMPRESSORS,
  } as Decoder;
}

const uncompressed = ({ header, stored }: Page, { codec }: Decoder): Uint8Array =>
  decompressPage(stored, header.uncompressed_page_size, codec, DECOMPRESSORS);

/** hyparquet steps over repetition levels that a column has no use for, but not over such definition levels. */
function withoutDefinitions(header: PageHeader): PageHeader {
  const page = header.data_page_header_v2 as NonNullable<PageHeader["data_page_header_v2"]>;
  const levelBytes = page.repetition_levels_byte_length + page.definition_levels_byte_length;
  return {
    ...header,
    data_page_header_v2: { ...page, repetition_levels_byte_length: levelBytes, definition_levels_byte_length: 0 },
  };
}

function decodeDataPage(page: Page, decoder: Decoder, hasDefinitions: boolean): DecodedPage {
  const { header, stored } = page;
  if (header.data_page_header) return readDataPage(uncompressed(page, decoder), header.data_page_header, decoder);
  return readDataPageV2(stored, hasDefinitions ? header : withoutDefinitions(header), decoder);
}

function converted(stored: ArrayLike<unknown>, convert: Converter): Value[] {
  const values = new Array<Value>(stored.length);
  for (let index = 0; index < stored.length; index++) values[index] = convert(stored[index] as never);
  return values;
}

/** hyparquet leaves out the levels of a page in which all are the `usual` one. */
function levelsFrom(levels: ArrayLike<number> | undefined, length: number, usual: number): Int32Array {
  return levels?.length ? Int32Array.from(levels) : new Int32Array(length).fill(usual);
}

function notInDictionary(): never {
  throw new Error("a page names a value that is not in its dictionary");
}

/** One leaf of one row group, a page at a time. */
export function* readValuePages(
  pages: Iterable<Page>,
  chunk: ColumnMetaData,
  reading: LeafReading,
): Iterable<Shredded> {
  const { column, wanted } = reading;
  const convert = converterFor(reading);
  const decoder = decoderFor(column, chunk);
  let dictionary: Value[] = [];
  const lookUp = (code: number): Value => (code < dictionary.length ? dictionary[code] : notInDictionary());
  for (const page of pages) {
    if (page.isDictionary) {
      const reader = readerOf(uncompressed(page, decoder));
      dictionary = converted(readPlain(reader, decoder.type, page.length, decoder.element.type_length), convert);
      continue;
    }
    const { dataPage, definitionLevels, repetitionLevels } = decodeDataPage(page, decoder, column.level > 0);
    const values = converted(dataPage, page.encoding.endsWith("_DICTIONARY") ? lookUp : convert);
    const definition = levelsFrom(definitionLevels, page.length, column.level);
    const repetition = isInList(column) ? levelsFrom(repetitionLevels, page.length, 0) : NO_LEVELS;
    const count = countValues(definition, column.level);
    if (values.length < count) endsTooSoon();
    yield { values: vectorOf(wanted, values.slice(0, count)) as LeafVector, definition, repetition };
  }
}
