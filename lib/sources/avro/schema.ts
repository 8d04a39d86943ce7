import avro from "avsc";
import { messageOf, SparkError, warn } from "../../values/errors.js";
import { readLong, writeLong } from "../../values/long.js";
import { arrayOf, elementType, isArray, type DataType, type Field, type Long, type Value } from "../../values/types.js";
import { readHeader, type Header } from "./container.js";

/** A column of a file, and how its values become the engine's. */
export interface AvroColumn extends Field {
  readonly convert: (value: never) => Value;
}

interface SchemaNode {
  readonly type?: unknown;
  readonly logicalType?: string;
  readonly items?: unknown;
  readonly fields?: readonly { readonly name: string; readonly type: unknown }[];
}

const words = new Int32Array(2);
const wordBytes = Buffer.from(words.buffer);

/** avsc's own long refuses what a double cannot hold. */
const EXACT_LONG = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => (wordBytes.set(bytes), readLong(words, 0)),
  toBuffer: (value: Long) => (writeLong(words, 0, value), wordBytes),
  fromJSON: Number,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "bigint" || Number.isInteger(value),
  compare: (a: Long, b: Long) => Number(a > b) - Number(a < b),
});

export function compileSchema(schema: unknown): avro.Type {
  const typeHook = (node: unknown): avro.Type | undefined =>
    node === "long" || (node as SchemaNode).type === "long" ? EXACT_LONG : undefined;
  return avro.Type.forSchema(schema as avro.Schema, { typeHook, wrapUnions: "auto" });
}

const AVRO_TYPES: Readonly<Record<string, unknown>> = {
  date: { type: "int", logicalType: "date" },
  timestamp: { type: "long", logicalType: "timestamp-micros" },
};

function nullableAvro(type: DataType): unknown {
  if (type === "void") return "null";
  return [
    isArray(type) ? { type: "array", items: nullableAvro(elementType(type)) } : (AVRO_TYPES[type] ?? type),
    "null",
  ];
}

export function schemaFor(fields: readonly Field[]): object {
  const odd = fields.find(({ name }) => !/^[A-Za-z_]\w*$/.test(name));
  if (odd)
    throw new SparkError(
      "INVALID_COLUMN_NAME_AS_PATH",
      `Avro cannot have a column named \`${odd.name}\`. Rename it to letters, digits and underscores, with no digit first.`,
    );
  return {
    type: "record",
    name: "topLevelRecord",
    fields: fields.map(({ name, type }) => ({ name, type: nullableAvro(type) })),
  };
}

type Reading = Pick<AvroColumn, "type" | "convert">;
const asItIs = (type: DataType): Reading => ({ type, convert: (value) => value });

function readingOf(given: unknown): Reading | undefined {
  const branches = [given].flat().filter((branch) => branch !== "null");
  if (branches.length !== 1) return branches.length === 0 ? asItIs("void") : undefined;
  const {
    type,
    logicalType = "",
    items,
  }: SchemaNode = typeof branches[0] === "string" ? { type: branches[0] } : (branches[0] as SchemaNode);
  if (type === "int" && logicalType === "date") return asItIs("date");
  if (type === "long" && logicalType.endsWith("timestamp-micros")) return asItIs("timestamp");
  if (type === "long" && logicalType.endsWith("timestamp-millis"))
    return {
      type: "timestamp",
      convert: (value: Long) =>
        Number.isSafeInteger(Number(value) * 1000) ? Number(value) * 1000 : BigInt(value) * 1000n,
    };
  if (type === "enum") return asItIs("string");
  if (["boolean", "int", "long", "float", "double", "string"].includes(type as string)) return asItIs(type as DataType);
  const element = type === "array" ? readingOf(items) : undefined;
  return (
    element && {
      type: arrayOf(element.type),
      convert: (values: never[]) => values.map((value) => (value === null ? null : element.convert(value))),
    }
  );
}

export const cannotRead = (path: string, error: unknown): SparkError =>
  error instanceof SparkError
    ? error
    : new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot read ${path}: ${messageOf(error)}.`);

export function columnsOf({ schema }: Header, onLeftOut?: (name: string) => void): AvroColumn[] {
  const { fields } = schema as SchemaNode;
  if (!fields) throw new Error("its values are not records");
  return fields.flatMap(({ name, type }) => {
    const reading = readingOf(type);
    if (!reading) onLeftOut?.(name);
    return reading ? { name, nullable: true, ...reading } : [];
  });
}

/** The first file gives the schema. */
export function avroFields(path: string): Field[] {
  try {
    const leftOut = (name: string): void =>
      warn(`The column \`${name}\` of ${path} has a type that is not supported here, and is left out.`);
    return columnsOf(readHeader(path), leftOut).map(({ name, type, nullable }) => ({ name, type, nullable }));
  } catch (error) {
    throw cannotRead(path, error);
  }
}
