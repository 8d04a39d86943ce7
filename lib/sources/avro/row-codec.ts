import avro from "avsc";
import { readLong, writeLong } from "../../values/long.js";
import type { Long } from "../../values/types.js";
import { presentBranches, type AvroRecord, type AvroType } from "./schema.js";

// avsc turns bytes into rows. It makes JavaScript properties of a schema's names, and so fails on a name such
// as `constructor`, and it refuses defaults that other writers allow. A row's bytes depend on neither, so avsc is given
// a copy of the schema that has no defaults, and names made from positions.
//
// The copy also changes two shapes, in ways that leave the bytes alone. A map becomes an array of records, since a
// JavaScript object would reorder its keys. And each branch of a union of several types is put in a record, whose one
// field tells which branch it is.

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

/** Makes the copy of a schema that avsc is given. */
class PositionalSchema {
  /** The named types that were met before, which are referred to and not defined again. */
  private readonly names = new Map<AvroType, string>();
  private nameCount = 0;

  of(type: AvroType): unknown {
    const known = this.names.get(type);
    if (known) return known;
    switch (type.kind) {
      case "record":
        return this.record(
          this.newName(type),
          type.fields.map((field) => field.type),
        );
      case "enum":
        return { type: "enum", name: this.newName(type), symbols: type.symbols.map((_, index) => symbolKey(index)) };
      case "fixed":
        return { type: "fixed", name: this.newName(type), size: type.size };
      case "array":
        return { type: "array", items: this.of(type.items) };
      case "map":
        return { type: "array", items: this.record(this.newName(), [{ kind: "string" }, type.values]) };
      case "union": {
        const present = presentBranches(type);
        const isPlain = (branch: AvroType): boolean => present.length <= 1 || branch.kind === "null";
        return type.branches.map((branch) =>
          isPlain(branch) ? this.of(branch) : this.record(this.newName(), [branch], present.indexOf(branch)),
        );
      }
      case "long":
        return EXACT_LONG;
      default:
        return type.kind;
    }
  }

  private newName(type?: AvroType): string {
    const name = `Type${this.nameCount++}`;
    if (type) this.names.set(type, name);
    return name;
  }

  private record(name: string, types: readonly AvroType[], firstPosition = 0): unknown {
    const fields = types.map((type, index) => ({ name: fieldKey(firstPosition + index), type: this.of(type) }));
    return { type: "record", name, fields };
  }
}

/** Which of a union's `presentBranches` a decoded value is of, and the value itself. */
export function branchOf(decoded: object): { position: number; value: unknown } {
  const [record] = Object.values(decoded);
  const [[key, value]] = Object.entries(record);
  return { position: Number(key.slice(1)), value };
}

/** A value of one of a union's `presentBranches`, in the form that `branchOf` takes apart. */
export const inBranch = (position: number, value: unknown): object => ({ branch: { [fieldKey(position)]: value } });

export function compileRow(row: AvroRecord): avro.types.RecordType {
  return avro.Type.forSchema(new PositionalSchema().of(row) as avro.Schema) as avro.types.RecordType;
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
