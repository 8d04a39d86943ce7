import { SparkError } from "../values/errors.js";
import { formatValue } from "../values/format.js";
import { toLong } from "../values/long.js";
import { arrayOf, type AtomicType, type DataType, type Field, type Value } from "../values/types.js";
import type { RemoteField, RemoteType } from "./messages.js";

/** How a type of Spark's comes back: in one of ours, with no digit lost. */
interface Carrier {
  /** As `schema()` names it. */
  readonly name: string;
  readonly type: DataType;
  /** From what the Arrow reader gives, which is never null. */
  readonly convert: (value: unknown) => Value;
  readonly element?: Carrier;
  /** A struct or a map, which comes as JSON text. */
  readonly isJson?: boolean;
}

const MILLISECONDS_A_DAY = 86_400_000;
const same = (value: unknown): Value => value as Value;
const long = (value: unknown): Value => toLong(value as bigint);
const carrier = (type: AtomicType, convert = same, name: string = type): Carrier => ({ name, type, convert });

const SIMPLE: Readonly<Record<string, Carrier>> = {
  null: carrier("void"),
  boolean: carrier("boolean"),
  byte: carrier("int", same, "tinyint"),
  short: carrier("int", same, "smallint"),
  integer: carrier("int"),
  long: carrier("long", long),
  float: carrier("float"),
  double: carrier("double"),
  string: carrier("string"),
  char: carrier("string"),
  varChar: carrier("string"),
  binary: carrier("string", (bytes) => Buffer.from(bytes as Uint8Array).toString("hex"), "binary"),
  date: carrier("date", (milliseconds) => (milliseconds as number) / MILLISECONDS_A_DAY),
  timestamp: carrier("timestamp", long),
  timestampNtz: carrier("timestamp", long, "timestamp_ntz"),
};

function decimalText(unscaled: bigint, scale: number): string {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

/** A long holds any 18 digits, and a double any 15. */
function decimalCarrier({ precision = 10, scale = 0 }: NonNullable<RemoteType["decimal"]>): Carrier {
  const name = `decimal(${precision},${scale})`;
  if (scale === 0 && precision <= 18) return carrier("long", long, name);
  const text = (unscaled: unknown): string => decimalText(unscaled as bigint, scale);
  return precision <= 15
    ? carrier("double", (unscaled) => Number(text(unscaled)), name)
    : carrier("string", text, name);
}

const converted = ({ convert }: Carrier, value: unknown): Value => (value === null ? null : convert(value));

function json(own: Carrier, given: unknown): string {
  if (given !== null && own.element)
    return `[${Array.from(given as Iterable<unknown>, (item) => json(own.element as Carrier, item))}]`;
  const value = converted(own, given);
  if (value === null || own.isJson || typeof value === "boolean") return String(value);
  const isNumber =
    !["string", "date", "timestamp"].includes(own.type) && (typeof value === "bigint" || Number.isFinite(value));
  return isNumber ? String(value) : JSON.stringify(formatValue(value, own.type));
}

const jsonCarrier = (name: string, members: (value: unknown) => string[]): Carrier => ({
  ...carrier("string", (value) => `{${members(value)}}`, name),
  isJson: true,
});

/** Undefined for a type that cannot come back, such as an interval. */
function carrierOf(type: RemoteType): Carrier | undefined {
  if (type.decimal) return decimalCarrier(type.decimal);
  if (type.array) {
    const element = carrierOf(type.array.elementType);
    if (!element) return undefined;
    const convert = (items: unknown): Value =>
      Array.from(items as Iterable<unknown>, (item) => converted(element, item));
    return { name: `array<${element.name}>`, type: arrayOf(element.type), convert, element };
  }
  if (type.map) {
    const [keys, values] = [type.map.keyType, type.map.valueType].map(carrierOf);
    if (!keys || !values) return undefined;
    const member = ([key, value]: unknown[]): string =>
      `${JSON.stringify(formatValue(keys.convert(key) ?? "", keys.type))}:${json(values, value)}`;
    return jsonCarrier(`map<${keys.name},${values.name}>`, (entries) => (entries as unknown[][]).map(member));
  }
  if (!type.struct) return SIMPLE[type.kind ?? ""];
  const members = (type.struct.fields ?? []).map(({ name = "", dataType }) => ({
    name,
    own: carrierOf(dataType) as Carrier,
  }));
  if (members.some(({ own }) => !own)) return undefined;
  return jsonCarrier(`struct<${members.map(({ name, own }) => `${name}:${own.name}`)}>`, (row) =>
    members.map(({ name, own }) => `${JSON.stringify(name)}:${json(own, (row as Record<string, unknown>)[name])}`),
  );
}

const fieldsOf = (schema: RemoteType): readonly RemoteField[] => schema.struct?.fields ?? [];

/** The columns under the names that Spark has for their types, which may be beyond those of `DataType`. */
export function schemaFields(schema: RemoteType): Field[] {
  return fieldsOf(schema).map(({ name = "", dataType, nullable = false }) => ({
    name,
    type: (carrierOf(dataType)?.name ?? "unsupported") as DataType,
    nullable,
  }));
}

export function resultColumns(schema: RemoteType): { field: Field; read: (value: unknown) => Value }[] {
  return fieldsOf(schema).map(({ name = "", dataType, nullable = false }) => {
    const own = carrierOf(dataType);
    if (!own)
      throw new SparkError(
        "UNSUPPORTED_DATA_TYPE",
        `The column \`${name}\` has a type that cannot be brought back, such as an interval. Cast it to a string.`,
      );
    return { field: { name, type: own.type, nullable }, read: (value) => converted(own, value) };
  });
}
