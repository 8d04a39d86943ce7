import { joinedArrays } from "../../columns/arrays.js";
import { buildVector, vectorOf } from "../../columns/build.js";
import { MOST_JOINED_BYTES } from "../../columns/capacity.js";
import { pickEntries } from "../../columns/entries.js";
import {
  addressOf,
  addressOrNone,
  kernels,
  owned,
  resultAt,
  scratchBytes,
  viewOf,
  withKernels,
  type Address,
} from "../../columns/kernels.js";
import {
  columnsOfSpans,
  spansIn,
  stringsOfSpans,
  validityOfSpans,
  valuesOfSpans,
  withValidUtf8,
  type ByteSpans,
} from "../../columns/spans.js";
import type { Batch, FixedVector, ListVector, StringVector, Vector } from "../../columns/vector.js";
import { sumOf } from "../../values/sum.js";
import { isArray, isMap, isStruct, listElementType, sameType, type DataType, type Field } from "../../values/types.js";
import { holdsDecimals, leafTypeOf } from "./columns.js";
import type { Block } from "./container.js";
import { entryRecord, KernelSchema } from "./kernel-schema.js";
import { fieldNamed } from "./readings.js";
import { presentBranches, type AvroRecord, type AvroType } from "./schema.js";

// Reads Avro a column at a time. A kernel steps through the rows and finds the span of each wanted field, and each
// column of spans then becomes a vector. A column of records or arrays is taken apart in the same way.
//
// This is only for columns that are wanted in the type that the file has for them. readings.ts knows all the others.

/** Gives undefined if the bytes are damaged, or hold a value that does not fit its type. */
type SpansReader = (spans: ByteSpans) => Vector | undefined;

/** With `rowCounts`, each span is a block of that many records. */
type FieldsReader = (spans: ByteSpans, rowCounts?: Int32Array) => Vector[] | undefined;

const MICROS_PER_MILLI = 1000;

const allDefined = <T>(items: readonly (T | undefined)[]): T[] | undefined =>
  items.includes(undefined) ? undefined : (items as T[]);

/** `decode` is a kernel that says whether all the values fit. */
function decodedBy(type: DataType, decode: (spans: ByteSpans, width: number, values: Address) => number): SpansReader {
  return (spans) => {
    let allFit = 0;
    const vector = valuesOfSpans(spans, type, (values, width) => {
      allFit = decode(spans, width, values);
    });
    return allFit ? vector : undefined;
  };
}

const varintReader = (type: DataType, factor = 1): SpansReader =>
  decodedBy(type, (spans, width, values) => kernels.decodeAvroVarints(...spansIn(spans), factor, width, values));

function enumReader(symbols: readonly string[]): SpansReader {
  const readNumbers = varintReader("int");
  return (spans) => {
    const numbers = readNumbers(spans) as FixedVector | undefined;
    const codes = numbers?.values as Int32Array;
    if (!numbers || codes.some((code) => code < 0 || code >= symbols.length)) return undefined;
    const entries = pickEntries((vectorOf("string", symbols) as StringVector).entries, codes);
    return { type: "string", length: numbers.length, validity: numbers.validity, entries, codes: null };
  };
}

function leafReader(stored: AvroType, wanted: DataType): SpansReader | undefined {
  const own = leafTypeOf(stored);
  if (!own || !sameType(own, wanted)) return undefined;
  if (holdsDecimals(stored))
    return stored.kind === "long" || own === "double"
      ? undefined
      : decodedBy(wanted, (spans, width, values) => kernels.decodeAvroDecimals(...spansIn(spans), width, values));
  switch (stored.kind) {
    case "int":
      return varintReader(wanted);
    case "long": {
      const isTimestamp = wanted === "timestamp" || wanted === "timestamp_ntz";
      return varintReader(wanted, isTimestamp && stored.logicalType?.endsWith("millis") ? MICROS_PER_MILLI : 1);
    }
    case "boolean":
    case "float":
    case "double":
      return (spans) =>
        valuesOfSpans(spans, wanted, (values, width) =>
          kernels.copyAvroValues(addressOf(spans.bytes), addressOf(spans.starts), spans.starts.length, width, values),
        );
    case "enum":
      return enumReader(stored.symbols);
    case "string":
      return (spans) => withValidUtf8(stringsOfSpans(spans));
    case "bytes":
    case "fixed":
      return (spans) => ({ ...stringsOfSpans(spans), type: "binary" });
    default:
      return undefined;
  }
}

/** Each method gives undefined if the kernels cannot read the stored type as the wanted one. */
class ReaderMaker {
  constructor(private readonly schema: KernelSchema) {}

  fieldsReader(record: AvroRecord, wanted: readonly Field[]): FieldsReader | undefined {
    const stored = wanted.map(({ name }) => fieldNamed(record, name));
    const readers = allDefined(
      wanted.map(({ type }, index): SpansReader | undefined => {
        const field = stored[index];
        return field ? this.reader(field.type, type) : (spans) => buildVector(type, spans.starts.length, () => null);
      }),
    );
    const slots = Int32Array.from(record.fields, (field) => stored.indexOf(field));
    const isAnyWantedTwice = stored.some((field, index) => field && stored.indexOf(field) !== index);
    if (!readers || isAnyWantedTwice) return undefined;
    return (spans, rowCounts) => {
      const columns = this.findFields(record, spans, rowCounts, slots, wanted.length);
      return columns && allDefined(readers.map((read, index) => read(columns[index])));
    };
  }

  private reader(given: AvroType, wanted: DataType): SpansReader | undefined {
    const [stored, ...others] = presentBranches(given);
    if (!stored || others.length > 0) return undefined;
    if (stored.kind === "array" && isArray(wanted)) return this.listReader(stored, stored.items, wanted);
    if (stored.kind === "map" && isMap(wanted)) return this.listReader(stored, entryRecord(stored), wanted);
    if (stored.kind !== "record" || !isStruct(wanted)) return leafReader(stored, wanted);
    const readFields = this.fieldsReader(stored, wanted.fields);
    if (!readFields) return undefined;
    return (spans) => {
      const fields = readFields(spans);
      return fields && { type: wanted, length: spans.starts.length, validity: validityOfSpans(spans), fields };
    };
  }

  private listReader(list: AvroType, item: AvroType, type: ListVector["type"]): SpansReader | undefined {
    const readItems = this.reader(item, listElementType(type));
    if (!readItems) return undefined;
    return (spans) => {
      const { length } = spans.starts;
      const { offsets, items } = this.findItems(list, spans);
      const elements = readItems(items);
      return (
        elements && { type, length, validity: validityOfSpans(spans), entries: { offsets, elements }, codes: null }
      );
    };
  }

  private findFields(
    record: AvroRecord,
    spans: ByteSpans,
    rowCounts: Int32Array | undefined,
    slots: Int32Array,
    count: number,
  ): ByteSpans[] | undefined {
    const rows = rowCounts?.reduce((total, each) => total + each, 0) ?? spans.starts.length;
    return withKernels(() => {
      const starts = scratchBytes(4 * rows * count);
      const ends = scratchBytes(4 * rows * count);
      kernels.fill(starts, 0xff, 4 * rows * count);
      const isWhole = kernels.findAvroFields(
        addressOf(this.schema.ints),
        this.schema.positionOf(record),
        ...spansIn(spans),
        addressOrNone(rowCounts),
        addressOf(slots),
        rows,
        starts,
        ends,
      );
      if (!isWhole) return undefined;
      const [allStarts, allEnds] = [starts, ends].map((address) => resultAt(Int32Array, address, rows * count));
      return columnsOfSpans({ bytes: spans.bytes, starts: allStarts, ends: allEnds }, count);
    });
  }

  private findItems(list: AvroType, spans: ByteSpans): { offsets: Int32Array; items: ByteSpans } {
    const { length } = spans.starts;
    return withKernels(() => {
      const offsetsAt = scratchBytes(4 * (length + 1));
      const found = scratchBytes(8);
      const node = this.schema.positionOf(list);
      kernels.findAvroItems(addressOf(this.schema.ints), node, ...spansIn(spans), offsetsAt, found);
      const addresses = Array.from(viewOf(Int32Array, found, 2), (address) => owned(address));
      const offsets = resultAt(Int32Array, offsetsAt, length + 1);
      const [starts, ends] = addresses.map((address) => resultAt(Int32Array, address, offsets[length]));
      return { offsets, items: { bytes: spans.bytes, starts, ends } };
    });
  }
}

/** Gives undefined if the blocks are damaged, or hold a value that does not fit its type. */
export type BlocksReader = (blocks: readonly Block[]) => Batch | undefined;

/** Gives the function that reads uncompressed blocks of these rows, if the kernels can read all the wanted columns. */
export function kernelReader(row: AvroRecord, wanted: readonly Field[]): BlocksReader | undefined {
  const readFields = new ReaderMaker(new KernelSchema(row)).fieldsReader(row, wanted);
  if (!readFields) return undefined;
  return (blocks) => {
    // A damaged count must not decide how much memory is taken.
    if (blocks.some(({ rows, body }) => rows < 0 || rows > body.length)) return undefined;
    if (sumOf(blocks, ({ body }) => body.length) > MOST_JOINED_BYTES) return undefined;
    const bodies = blocks.map(({ body }) => body);
    const bounds = new Int32Array(blocks.length + 1);
    for (let index = 0; index < bodies.length; index++) bounds[index + 1] = bounds[index] + bodies[index].length;
    const spans = { bytes: joinedArrays(Uint8Array, bodies), starts: bounds.subarray(0, -1), ends: bounds.subarray(1) };
    const rowCounts = Int32Array.from(blocks, ({ rows }) => rows);
    const columns = readFields(spans, rowCounts);
    return columns && { length: sumOf(blocks, ({ rows }) => rows), columns };
  };
}
