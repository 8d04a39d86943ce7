import avro from "avsc";
import { readLong, writeLong } from "../../values/long.js";
import type { Long } from "../../values/types.js";
import type { AvroRecord, AvroType } from "./schema.js";

// avsc turns rows into bytes and back. It makes JavaScript properties of a schema's names, and so fails on a name such
// as `constructor`, and it refuses defaults that other writers allow. A row's bytes depend on neither, so avsc is given
// a copy of the schema that has no defaults, and names made from positions.

export const fieldKey = (index: number): string => `f${index}`;
export const symbolKey = (index: number): string => `s${index}`;

const words = new Int32Array(2);
const wordBytes = Buffer.from(words.buffer);

/** avsc's own long refuses what a double cannot hold. */
const EXACT_LONG = avro.types.LongType.__with({
  fromBuffer(bytes: Buffer) {
    wordBytes.set(bytes);
    return readLong(words, 0);
  },
  toBuffer(value: Long) {
    writeLong(words, 0, value);
    return wordBytes;
  },
  fromJSON: Number,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "bigint" || Number.isInteger(value),
  compare: (a: Long, b: Long) => Number(a > b) - Number(a < b),
});

/** `names` has the named types that were met before, which are referred to and not defined again. */
function withPositionalNames(type: AvroType, names: Map<AvroType, string>): unknown {
  if (names.has(type)) return names.get(type);
  const name = `Type${names.size}`;
  if (type.kind === "record" || type.kind === "enum" || type.kind === "fixed") names.set(type, name);
  switch (type.kind) {
    case "record": {
      const fields = type.fields.map((field, index) => ({
        name: fieldKey(index),
        type: withPositionalNames(field.type, names),
      }));
      return { type: "record", name, fields };
    }
    case "enum":
      return { type: "enum", name, symbols: type.symbols.map((_, index) => symbolKey(index)) };
    case "fixed":
      return { type: "fixed", name, size: type.size };
    case "array":
      return { type: "array", items: withPositionalNames(type.items, names) };
    case "map":
      return { type: "map", values: withPositionalNames(type.values, names) };
    case "union":
      return type.branches.map((branch) => withPositionalNames(branch, names));
    case "long":
      return EXACT_LONG;
    default:
      return type.kind;
  }
}

export function compileRow(row: AvroRecord): avro.types.RecordType {
  return avro.Type.forSchema(withPositionalNames(row, new Map()) as avro.Schema) as avro.types.RecordType;
}

/** A row's values, each under its `fieldKey`. */
export type DecodedRow = Readonly<Record<string, unknown>>;

/**
 * Gives a function that decodes the fields at these positions and skips the others. That function returns the row and
 * the offset of the next one.
 */
export function rowDecoder(
  row: AvroRecord,
  positions: ReadonlySet<number>,
): (bytes: Buffer, offset: number) => { value: DecodedRow; offset: number } {
  const stored = compileRow(row);
  const fields = stored.fields.filter((_, index) => positions.has(index)).map(({ name, type }) => ({ name, type }));
  const narrow = avro.Type.forSchema({ type: "record", name: stored.name, fields } as avro.Schema);
  const resolver = narrow.createResolver(stored);
  return (bytes, offset) => narrow.decode(bytes, offset, resolver);
}
