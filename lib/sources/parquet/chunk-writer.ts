import { compression } from "#platform";
import { ByteWriter } from "hyparquet-writer";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import type { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { joinedArrays } from "../../columns/arrays.js";
import { addressOf, intsFrom, kernels } from "../../columns/kernels.js";
import { KeyTable } from "../../columns/key-table.js";
import { during, type Loan } from "../../columns/loan.js";
import { extremeRows } from "../../columns/order.js";
import { take } from "../../columns/take.js";
import { bytesOf, hasEntries, valueReader, wordsOf, type Vector } from "../../columns/vector.js";
import { isDecimal, type DataType, type Long, type Value } from "../../values/types.js";
import { comparatorFor, isFractional } from "../../values/type-traits.js";
import { compressSnappy } from "../snappy.js";
import { bitWidth, encodeHybrid } from "./encodings.js";
import { shredded } from "./levels.js";
import type { ParquetWriteOptions } from "./options.js";
import { encodePlain, type LeafVector } from "./plain.js";
import { listDepthOf, type LeafColumn } from "./columns.js";
import { bytesOfBinary } from "../../values/binary.js";

// hyparquet-writer has its own copy of hyparquet, whose types differ a little from those of the copy that reads.
export type FileMetaData = Parameters<typeof writeMetadata>[1];
type ColumnMetaData = NonNullable<FileMetaData["row_groups"][0]["columns"][0]["meta_data"]>;
type Bound = NonNullable<ColumnMetaData["statistics"]>["min_value"];
type PageHeader = Parameters<typeof writePageHeader>[1];

const COMPRESSORS = {
  SNAPPY: compressSnappy,
  GZIP: compression.gzip,
  UNCOMPRESSED: (bytes: Uint8Array): Uint8Array => bytes,
};
/** Parquet's default for `parquet.dictionary.page.size`. */
const MOST_DICTIONARY_BYTES = 2 ** 20;

/** The type that a dictionary numbers the values as. As in Spark, booleans and bytes of a fixed length get none. */
function dictionaryKeyType({ type, leaf }: LeafColumn): DataType | undefined {
  if (type === "void" || leaf.type === "BOOLEAN" || leaf.type === "FIXED_LEN_BYTE_ARRAY") return undefined;
  if (type === "float") return "int";
  return type === "double" ? "long" : type;
}

/** A least or greatest value in the form that hyparquet-writer takes. */
function boundToWrite(value: Value, type: DataType): Bound {
  if (isDecimal(type)) return BigInt(value as Long);
  return type === "binary" ? bytesOfBinary(value as string) : (value as Bound);
}

/** A fraction as its bits, so that a dictionary keeps -0.0 apart from 0.0. */
function asBits(vector: LeafVector): LeafVector {
  if (hasEntries(vector) || !isFractional(vector.type)) return vector;
  const { buffer, byteOffset, length } = vector.values;
  return vector.type === "float"
    ? { ...vector, type: "int", values: wordsOf(vector.values) }
    : { ...vector, type: "long", values: new BigInt64Array(buffer, byteOffset, length) };
}

function levelBytes(levels: Int32Array, highest: number): Uint8Array[] {
  const encoded = encodeHybrid(levels, bitWidth(highest));
  return [bytesOf(Int32Array.of(encoded.length)), encoded];
}

/**
 * Writes one leaf of one row group. Like Parquet's own writer it starts with a dictionary, and gives that up if it
 * saves nothing or grows too large. Runs of equal codes take next to no space, which is why sorted data is smaller.
 */
export class ChunkWriter {
  /** The size so far, compressed. */
  bytes = 0;
  private readonly pages: Uint8Array[] = [];
  private readonly encodings = new Set<ColumnMetaData["encodings"][0]>(["RLE"]);
  /** How many lists lie around the leaf. */
  private readonly depth: number;
  private dictionary?: KeyTable;
  private readonly dictionaryPieces: Uint8Array[] = [];
  private dictionarySize = { entries: 0, bytes: 0 };
  private uncompressedBytes = 0;
  private slots = 0;
  private nulls = 0;
  private extremes: NonNullable<Value>[] = [];

  constructor(
    private readonly column: LeafColumn,
    private readonly codec: ParquetWriteOptions["codec"],
    /** Holds the pages until they are written. */
    private readonly loan: Loan,
  ) {
    this.depth = listDepthOf(column);
    const keyType = dictionaryKeyType(column);
    if (keyType) this.dictionary = new KeyTable([keyType]);
  }

  /** Adds one page. `path` has the vectors from the column down to the leaf. */
  add(path: readonly Vector[]): void {
    const { values, definition, repetition } = shredded(path, this.column);
    const body = [
      ...(this.depth > 0 ? levelBytes(repetition, this.depth) : []),
      ...levelBytes(definition, this.column.level),
    ];
    const codes = this.codesFor(values);
    if (codes) {
      const width = Math.max(1, bitWidth(this.dictionarySize.entries - 1));
      body.push(Uint8Array.of(width), encodeHybrid(codes, width));
    } else {
      body.push(encodePlain(values));
      this.noteExtremes(values);
    }
    const encoding = codes ? "RLE_DICTIONARY" : "PLAIN";
    const levels = { definition_level_encoding: "RLE", repetition_level_encoding: "RLE" } as const;
    this.encodings.add(encoding);
    this.pages.push(
      this.page(joinedArrays(Uint8Array, body), {
        type: "DATA_PAGE",
        data_page_header: { num_values: definition.length, encoding, ...levels },
      }),
    );
    this.slots += definition.length;
    this.nulls += definition.length - values.length;
  }

  /** The chunk's bytes, and its entry in the footer, given where in the file it starts. */
  finish(offset: number): { pieces: Uint8Array[]; metadata: ColumnMetaData } {
    this.dictionary?.clear();
    const header = {
      type: "DICTIONARY_PAGE",
      dictionary_page_header: { num_values: this.dictionarySize.entries, encoding: "PLAIN" },
    } as const;
    const dictionary =
      this.dictionarySize.entries > 0 ? this.page(joinedArrays(Uint8Array, this.dictionaryPieces), header) : undefined;
    const metadata: ColumnMetaData = {
      type: this.column.leaf.type as ColumnMetaData["type"],
      encodings: [...this.encodings.add("PLAIN")],
      path_in_schema: this.column.nodes.slice(1).map(({ element }) => element.name),
      codec: this.codec,
      num_values: BigInt(this.slots),
      total_uncompressed_size: BigInt(this.uncompressedBytes),
      total_compressed_size: BigInt(this.bytes),
      dictionary_page_offset: dictionary && BigInt(offset),
      data_page_offset: BigInt(offset + (dictionary?.length ?? 0)),
      statistics: this.statistics(),
    };
    return { pieces: dictionary ? [dictionary, ...this.pages] : this.pages, metadata };
  }

  private codesFor(values: LeafVector): Int32Array | undefined {
    if (!this.dictionary || values.length === 0) return undefined;
    const codes = this.dictionary.numberRows([asBits(values)], values.length);
    const known = this.dictionarySize.entries;
    const newCount = this.dictionary.size - known;
    const firstRows = intsFrom(newCount, (rows) => kernels.findFirstRows(addressOf(codes), known, newCount, rows));
    const added = take(values, firstRows) as LeafVector;
    const piece = encodePlain(added);
    const codeBytes = (values.length * bitWidth(added.length)) / 8;
    const savesNothing =
      this.dictionarySize.entries === 0 && piece.length + codeBytes >= (piece.length * values.length) / added.length;
    if (savesNothing || this.dictionarySize.bytes + piece.length > MOST_DICTIONARY_BYTES) {
      this.dictionary.clear();
      this.dictionary = undefined;
      return undefined;
    }
    this.dictionaryPieces.push(this.kept([piece]));
    this.dictionarySize = { entries: this.dictionary.size, bytes: this.dictionarySize.bytes + piece.length };
    this.noteExtremes(added);
    return codes;
  }

  private noteExtremes(values: Vector): void {
    if (values.length === 0) return;
    const read = valueReader(take(values, extremeRows(values)));
    const sorted = [...this.extremes, read(0), read(1)]
      .filter((value) => value !== null)
      .sort(comparatorFor(values.type));
    this.extremes = [sorted[0], sorted[sorted.length - 1]];
  }

  private statistics(): ColumnMetaData["statistics"] {
    const { type } = this.column;
    const [min, max] = this.extremes.map((value) => boundToWrite(value, type));
    const null_count = BigInt(this.nulls);
    // Readers disagree on where NaN sorts, and the format asks for both zeros to be covered.
    if (Number.isNaN(max)) return { null_count };
    return { null_count, min_value: min === 0 && isFractional(type) ? -0 : min, max_value: max === 0 ? 0 : max };
  }

  private page(
    body: Uint8Array,
    header: Omit<PageHeader, "uncompressed_page_size" | "compressed_page_size">,
  ): Uint8Array {
    const compressed = COMPRESSORS[this.codec](body);
    const writer = new ByteWriter();
    writePageHeader(writer, {
      ...header,
      uncompressed_page_size: body.length,
      compressed_page_size: compressed.length,
    });
    this.uncompressedBytes += writer.offset + body.length;
    this.bytes += writer.offset + compressed.length;
    return this.kept([writer.getBytes(), compressed]);
  }

  private kept(parts: readonly Uint8Array[]): Uint8Array {
    return during(this.loan, () => joinedArrays(Uint8Array, parts));
  }
}
