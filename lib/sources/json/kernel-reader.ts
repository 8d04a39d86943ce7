import { isUtf8 } from "#platform";
import { newArray } from "../../columns/arrays.js";
import { buildVector, vectorOf } from "../../columns/build.js";
import { parseSpans } from "../../columns/from-text.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import { kernels, owned, resultAt, scratchBytes, viewOf, withKernels } from "../../columns/kernels.js";
import { withRowsReplaced } from "../../columns/replace-rows.js";
import {
  ABSENT,
  columnsOfSpans,
  spansIn,
  stringsOfSpans,
  validityOfSpans,
  type ByteSpans,
} from "../../columns/spans.js";
import { sequence } from "../../columns/take.js";
import { bytesOf, type Batch, type StringVector, type Vector } from "../../columns/vector.js";
import { converterTo, PartialValue, type Converted } from "../../values/json/convert.js";
import type { JsonValueOptions } from "../../values/json/options.js";
import { parseRecord, type Json } from "../../values/json/parse.js";
import { MAX_INT } from "../../values/long.js";
import {
  isArray,
  isMap,
  isStruct,
  listElementType,
  type ArrayType,
  type DataType,
  type Field,
  type MapType,
  type StructType,
} from "../../values/types.js";
import { spansOfRecords, type Records } from "../text/records.js";
import { readsUsualSpelling } from "../text/spelled.js";
import type { JsonOptions } from "./options.js";

// Reads strict JSON a column at a time. A kernel finds the span of each wanted member in every record, and each column
// of spans then becomes a vector. A column of objects or arrays is taken apart in the same way, one level at a time:
//
//   records   {"id":1,"tags":["a","b"]}   {"tags":[],"id":2}
//   id        1                           2
//   tags      ["a","b"]                   []
//   elements  "a" "b"
//
// This reader decides nothing about malformed records. It only reports which records it is not sure of.

// The kernels call anything beyond these limits unusual, as kernels/json-syntax.ts says.
const DEEPEST_NESTING = 64;
const LONGEST_NUMBER = 100;

/** Whether what the kernels take for strict JSON is JSON under these options too, and has the same strings. */
export function suitsKernels({ text }: Records, options: JsonValueOptions): boolean {
  const { maxNestingDepth, maxNumberLength, maxStringLength } = options;
  const hasLowLimit =
    maxNestingDepth < DEEPEST_NESTING || maxNumberLength < LONGEST_NUMBER || maxStringLength < MAX_INT;
  return !hasLowLimit && isUtf8(text);
}

interface Items {
  readonly offsets: Int32Array;
  readonly values: ByteSpans;
  /** The names, with their quotes, if the items are members of objects. */
  readonly names: ByteSpans;
}

/** The kernel lists each item as the start and the end of its value, and then those of its name. */
const ITEM_INTS = 4;

class SpanReader {
  /** Where in the text each value starts that could not be read, or is not of its type. */
  readonly unusualPlaces: number[] = [];

  constructor(private readonly options: JsonOptions) {}

  /** A column for each field. No member is read into the field that is named `unread`. */
  members(objects: ByteSpans, fields: readonly Field[], unread?: string): Vector[] {
    const { length } = objects.starts;
    // Of two fields with the same name, the last gets the values.
    const positions = new Map(fields.map(({ name }, position) => [name, position]));
    const names = [...positions.keys()].filter((name) => name !== unread);
    const columns = columnsOfSpans(this.findMembers(objects, names), names.length);
    const spansByPosition = new Map(names.map((name, index) => [positions.get(name), columns[index]]));
    return fields.map(({ type }, position) => {
      const spans = spansByPosition.get(position);
      return spans ? this.vector(spans, type) : buildVector(type, length, () => null);
    });
  }

  findItems(lists: ByteSpans, areObjects: boolean): Items {
    const { length } = lists.starts;
    return withKernels(() => {
      const offsetsAt = scratchBytes(4 * (length + 1));
      const unusual = scratchBytes(4 * (length + 1));
      const found = owned(kernels.findItems(...spansIn(lists), Number(areObjects), offsetsAt, unusual));
      this.giveUp(lists, viewOf(Int32Array, unusual + 4, viewOf(Int32Array, unusual, 1)[0]));
      const offsets = resultAt(Int32Array, offsetsAt, length + 1);
      const ints = viewOf(Int32Array, found, ITEM_INTS * offsets[length]);
      function spansAt(first: number, count: number): ByteSpans {
        const starts = newArray(Int32Array, count);
        const ends = newArray(Int32Array, count);
        for (let item = 0; item < count; item++) {
          starts[item] = ints[ITEM_INTS * item + first];
          ends[item] = ints[ITEM_INTS * item + first + 1];
        }
        return { bytes: lists.bytes, starts, ends };
      }
      return { offsets, values: spansAt(0, offsets[length]), names: spansAt(2, areObjects ? offsets[length] : 0) };
    });
  }

  private findMembers(objects: ByteSpans, names: readonly string[]): ByteSpans {
    const { length } = objects.starts;
    const cells = length * names.length;
    return withKernels(() => {
      const starts = scratchBytes(4 * cells);
      const ends = scratchBytes(4 * cells);
      const unusual = scratchBytes(4 * length);
      const wanted = columnsIn([vectorOf("string", names)]);
      const count = kernels.findMembers(...spansIn(objects), wanted, starts, ends, unusual);
      this.giveUp(objects, viewOf(Int32Array, unusual, count));
      return {
        bytes: objects.bytes,
        starts: resultAt(Int32Array, starts, cells),
        ends: resultAt(Int32Array, ends, cells),
      };
    });
  }

  private vector(spans: ByteSpans, type: DataType): Vector {
    const { length } = spans.starts;
    if (type === "string") return this.strings(spans);
    if (isArray(type) || isMap(type)) return this.lists(spans, type);
    if (isStruct(type))
      return { type, length, validity: validityOfSpans(spans), fields: this.members(spans, type.fields) };
    const convertRows = (rows: Int32Array): Vector => this.converted(spans, rows, type);
    return readsUsualSpelling(type, this.options)
      ? parseSpans(spans, type, "json", convertRows)
      : convertRows(sequence(0, length));
  }

  private lists(spans: ByteSpans, type: ArrayType | MapType): Vector {
    const { offsets, values, names } = this.findItems(spans, isMap(type));
    const elements: Vector = isMap(type)
      ? {
          type: listElementType(type) as StructType,
          length: values.starts.length,
          validity: null,
          fields: [this.strings(names), this.vector(values, type.value)],
        }
      : this.vector(values, type.element);
    const { length } = spans.starts;
    return { type, length, validity: validityOfSpans(spans), entries: { offsets, elements }, codes: null };
  }

  private strings(spans: ByteSpans): StringVector {
    const { strings, others } = withKernels(() => {
      const rows = scratchBytes(4 * spans.starts.length);
      let count = 0;
      const copied = stringsOfSpans(spans, (offsets, bytes) => {
        count = kernels.copyJsonStrings(...spansIn(spans), offsets, bytes, rows);
      });
      return { strings: copied, others: resultAt(Int32Array, rows, count) };
    });
    if (this.options.keepsExactText) return strings;
    return withRowsReplaced(strings, others, () => this.converted(spans, others, "string"));
  }

  /** Converts the given rows by the full rules, and each distinct text once. */
  private converted({ bytes, starts, ends }: ByteSpans, rows: Int32Array, type: DataType): Vector {
    const convert = converterTo(type, this.options);
    const file = bytesOf(bytes);
    const known = new Map<string, Converted>();
    return buildVector(type, rows.length, (index) => {
      const start = starts[rows[index]];
      if (start === ABSENT) return null;
      const text = file.toString("utf8", start, ends[rows[index]]);
      const value = known.get(text) ?? convert(parseRecord(text, this.options) as Json);
      known.set(text, value);
      if (value !== undefined && !(value instanceof PartialValue)) return value;
      this.unusualPlaces.push(start);
      return null;
    });
  }

  private giveUp({ starts }: ByteSpans, rows: Int32Array): void {
    for (const row of rows) this.unusualPlaces.push(starts[row]);
  }
}

/** The records in which these places of the text lie, in rising order. */
function recordsAt(places: readonly number[], { starts }: Records): Int32Array {
  const found = new Set<number>();
  let record = 0;
  for (const place of Int32Array.from(places).sort()) {
    while (starts[record + 1] <= place) record++;
    found.add(record);
  }
  return Int32Array.from(found);
}

/** A row for each record. The rows of the `unusual` records are not to be used. */
export function readObjects(
  records: Records,
  wanted: readonly Field[],
  options: JsonOptions,
): { batch: Batch; unusual: Int32Array } {
  const reader = new SpanReader(options);
  const columns = reader.members(spansOfRecords(records), wanted, options.corruptRecordColumn);
  return { batch: { length: records.starts.length, columns }, unusual: recordsAt(reader.unusualPlaces, records) };
}

/** The span of each item, if there is only one record, and that is a usual array with no nulls. */
export function itemsOfOnlyArray(records: Records, options: JsonOptions): Records | undefined {
  if (records.starts.length !== 1) return undefined;
  const reader = new SpanReader(options);
  const { starts, ends } = reader.findItems(spansOfRecords(records), false).values;
  return reader.unusualPlaces.length > 0 || starts.includes(ABSENT) ? undefined : { ...records, starts, ends };
}
