import { symbolKey } from "./row-codec.js";
import { isNullable, presentType, SchemaMismatch, type AvroField, type AvroType } from "./schema.js";

// A file is always decoded by the schema that wrote it, and may then be read by another, which the option `avroSchema`
// gives. These are Avro's rules for getting from the one to the other.

/**
 * A value of an Avro type: null, a boolean, a number, a bigint, text or an enum's symbol, bytes, or an array of them.
 */
export type Datum = null | boolean | number | bigint | string | Buffer | readonly Datum[];

/** Turns what avsc decoded into a value of the reader's type. */
export type Resolver = (decoded: never) => Datum;

export const unchanged = <T>(value: T): T => value;
const toFloat = (value: number | bigint): number => Math.fround(Number(value));

const PROMOTIONS: Readonly<Record<string, Resolver | undefined>> = {
  "int to long": unchanged,
  "int to float": toFloat,
  "int to double": unchanged,
  "long to float": toFloat,
  "long to double": Number,
  "float to double": unchanged,
  "string to bytes": (text: string) => Buffer.from(text),
  "bytes to string": (bytes: Buffer) => bytes.toString(),
};

function presentResolver(writer: AvroType, reader: AvroType, column: string): Resolver {
  if (writer.kind === "null") return unchanged;
  if (writer.kind === "array" && reader.kind === "array") {
    const resolveItem = resolverFor(writer.items, reader.items, column);
    return resolveItem === unchanged ? unchanged : (items: never[]) => items.map(resolveItem);
  }
  if (writer.kind === "enum" && reader.kind === "enum") {
    const known = new Set(reader.symbols);
    const written = new Map(writer.symbols.map((symbol, index) => [symbolKey(index), symbol]));
    return (key: string) => {
      const symbol = written.get(key) as string;
      const resolved = known.has(symbol) ? symbol : reader.defaultSymbol;
      if (resolved === undefined)
        throw new SchemaMismatch(`its column \`${column}\` has ${symbol}, which avroSchema lacks`);
      return resolved;
    };
  }
  const resolver = writer.kind === reader.kind ? unchanged : PROMOTIONS[`${writer.kind} to ${reader.kind}`];
  if (!resolver)
    throw new SchemaMismatch(`its column \`${column}\` is ${writer.kind}, but avroSchema has ${reader.kind}`);
  return resolver;
}

export function resolverFor(writer: AvroType, reader: AvroType, column: string): Resolver {
  const written = presentType(writer);
  const resolve = presentResolver(written, presentType(reader), column);
  // avsc gives a value from a union of float and double as an object, such as `{ float: 0.5 }`.
  const isWrapped = writer.kind === "union" && written.kind === "double" && !writer.branches.includes(written);
  const allowsNull = isNullable(reader);
  if (resolve === unchanged && !isWrapped && (allowsNull || !isNullable(writer))) return unchanged;
  return (decoded: object | null) => {
    if (decoded !== null) return resolve((isWrapped ? Object.values(decoded)[0] : decoded) as never);
    if (!allowsNull) throw new SchemaMismatch(`its column \`${column}\` has a null, which avroSchema does not allow`);
    return null;
  };
}

/** Gives undefined if the JSON is not a value of the type. */
function datumFromJson(json: unknown, given: AvroType): Datum | undefined {
  if (json === null) return isNullable(given) ? null : undefined;
  const type = presentType(given);
  switch (type.kind) {
    case "boolean":
      return typeof json === "boolean" ? json : undefined;
    case "int":
      return json === ((json as number) | 0) ? (json as number) : undefined;
    case "long":
      // JSON.parse has already rounded a number beyond the safe integers, so such a default is refused.
      return Number.isSafeInteger(json) ? (json as number) : undefined;
    case "float":
      return typeof json === "number" ? Math.fround(json) : undefined;
    case "double":
      return typeof json === "number" ? json : undefined;
    case "string":
    case "enum":
      return typeof json === "string" ? json : undefined;
    case "bytes":
    case "fixed":
      return typeof json === "string" ? Buffer.from(json, "latin1") : undefined;
    case "array": {
      const items = Array.isArray(json) ? json.map((item) => datumFromJson(item, type.items)) : [undefined];
      return items.includes(undefined) ? undefined : (items as Datum[]);
    }
    case "null":
    case "record":
    case "map":
    case "union":
      return undefined;
  }
}

/** The value of a reader's field in a file that lacks it. */
export function defaultOf({ name, type, defaultValue }: AvroField): Datum {
  const datum = datumFromJson(defaultValue, type);
  if (datum === undefined)
    throw new SchemaMismatch(`it has no column \`${name}\`, and avroSchema has no usable default for it`);
  return datum;
}

/**
 * The position of the writer's field that a reader's field stands for, or -1. An alias is a name that the field once
 * had.
 */
export function positionOf({ name, aliases }: AvroField, written: readonly AvroField[]): number {
  const position = written.findIndex((field) => aliases.includes(field.name));
  return position >= 0 ? position : written.findIndex((field) => field.name === name);
}
