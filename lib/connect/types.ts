import type { Batch as ArrowBatch } from "@uwdata/flechette";
import { backticked } from "../plan/sql/column-name.js";
import { SparkError } from "../values/errors.js";
import { toLong } from "../values/long.js";
import { arrayOf, type AtomicType, type DataType, type Field, type Value } from "../values/types.js";
import { formatValue, isDatetime, sqlName } from "../values/type-traits.js";
import type { RemoteField, RemoteType } from "./messages.js";
import type * as Schema from "../values/schema.js";

/** The values of one column, or of one field or element inside a column. */
type ArrowValues = ArrowBatch<unknown>;

/** How a type of Spark's comes back: in one of ours, with no digit lost. */
interface Carrier {
  /** The type's name, as `schema()` gives it. */
  readonly name: string;
  readonly type: DataType;
  readonly read: (values: ArrowValues, row: number) => Value;
  readonly element?: Carrier;
  /** A struct or a map, which comes as JSON text. */
  readonly isJson?: boolean;
}

const MILLISECONDS_A_DAY = 86_400_000;
const same = (value: unknown): Value => value as Value;
const long = (value: unknown): Value => toLong(value as bigint);

/** `convert` takes what the Arrow reader gives, and is never given a null. */
function carrier(type: AtomicType, convert = same, name: string = type): Carrier {
  const read = (values: ArrowValues, row: number): Value => {
    const value = values.at(row);
    return value === null ? null : convert(value);
  };
  return { name, type, read };
}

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

/** A decimal comes back in the narrowest type that loses nothing: a long holds any 18 digits, and a double any 15. */
function decimalCarrier({ precision = 10, scale = 0 }: NonNullable<RemoteType["decimal"]>): Carrier {
  const name = `decimal(${precision},${scale})`;
  if (scale === 0 && precision <= 18) return carrier("long", long, name);
  const text = (unscaled: unknown): string => decimalText(unscaled as bigint, scale);
  return precision <= 15
    ? carrier("double", (unscaled) => Number(text(unscaled)), name)
    : carrier("string", text, name);
}

const isNull = (values: ArrowValues, row: number): boolean => values.nullCount > 0 && !values.isValid(row);

/** Where the items of one array or map lie among the items of them all. */
function itemRows({ offsets }: ArrowValues, row: number): number[] {
  const start = Number(offsets[row]);
  return Array.from({ length: Number(offsets[row + 1]) - start }, (_, item) => start + item);
}

function json(own: Carrier, values: ArrowValues, row: number): string {
  const { element } = own;
  if (element && !isNull(values, row))
    return `[${itemRows(values, row).map((item) => json(element, values.children[0], item))}]`;
  const value = own.read(values, row);
  if (value === null || own.isJson || typeof value === "boolean") return String(value);
  const isNumber =
    own.type !== "string" && !isDatetime(own.type) && (typeof value === "bigint" || Number.isFinite(value));
  return isNumber ? String(value) : JSON.stringify(formatValue(value, own.type));
}

function jsonCarrier(name: string, members: (values: ArrowValues, row: number) => string[]): Carrier {
  const read = (values: ArrowValues, row: number): Value => (isNull(values, row) ? null : `{${members(values, row)}}`);
  return { name, type: "string", read, isJson: true };
}

function arrayCarrier(element: Carrier): Carrier {
  const read = (values: ArrowValues, row: number): Value =>
    isNull(values, row) ? null : itemRows(values, row).map((item) => element.read(values.children[0], item));
  return { name: `array<${element.name}>`, type: arrayOf(element.type), read, element };
}

function mapCarrier(key: Carrier, value: Carrier): Carrier {
  return jsonCarrier(`map<${key.name},${value.name}>`, (maps, row) => {
    const [keys, values] = maps.children[0].children;
    return itemRows(maps, row).map((entry) => {
      const name = formatValue(key.read(keys, entry) ?? "", key.type);
      return `${JSON.stringify(name)}:${json(value, values, entry)}`;
    });
  });
}

/** Fields are read by position, since a name may repeat, and the server then gives the Arrow fields other names. */
function structCarrier(names: readonly string[], fields: readonly Carrier[]): Carrier {
  return jsonCarrier(`struct<${fields.map((field, index) => `${names[index]}:${field.name}`)}>`, (structs, row) =>
    fields.map((field, index) => `${JSON.stringify(names[index])}:${json(field, structs.children[index], row)}`),
  );
}

/** Undefined for a type that cannot come back, such as an interval. */
function carrierOf(type: RemoteType): Carrier | undefined {
  if (type.decimal) return decimalCarrier(type.decimal);
  if (type.array) {
    const element = carrierOf(type.array.elementType);
    return element && arrayCarrier(element);
  }
  if (type.map) {
    const key = carrierOf(type.map.keyType);
    const value = carrierOf(type.map.valueType);
    return key && value && mapCarrier(key, value);
  }
  if (!type.struct) return SIMPLE[type.kind ?? ""];
  const fields = fieldsOf(type).map(({ dataType }) => carrierOf(dataType));
  return fields.every((field) => field !== undefined) ? structCarrier(namesOf(type), fields) : undefined;
}

const fieldsOf = (schema: RemoteType): readonly RemoteField[] => schema.struct?.fields ?? [];
const namesOf = (struct: RemoteType): string[] => fieldsOf(struct).map(({ name = "" }) => name);

/**
 * For Arrow, the server renames the fields `a, a` of a struct to `a_0, a_1`. If the struct has an `a_0` as well, the
 * server sends one field too few. This finds such a name, at any depth.
 */
function clashingName(type: RemoteType): string | undefined {
  if (type.array) return clashingName(type.array.elementType);
  if (type.map) return clashingName(type.map.keyType) ?? clashingName(type.map.valueType);
  const counts = new Map<string, number>();
  for (const name of namesOf(type)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const renamed = [...counts].flatMap(([name, count]) =>
    count > 1 ? Array.from({ length: count }, (_, index) => `${name}_${index}`) : [],
  );
  const inner = fieldsOf(type).flatMap(({ dataType }) => clashingName(dataType) ?? []);
  return renamed.find((name) => counts.get(name) === 1) ?? inner[0];
}

export const ddlOf = (fields: readonly Field[]): string =>
  fields
    .map(({ name, type, nullable }) => `${backticked(name)} ${sqlName(type)}${nullable ? "" : " NOT NULL"}`)
    .join(", ");

/** The columns under the names that Spark has for their types, which may be beyond those of `DataType`. */
export function schemaFields(schema: RemoteType): Schema.Field[] {
  return fieldsOf(schema).map(({ name = "", dataType, nullable = false }) => ({
    name,
    type: (carrierOf(dataType)?.name ?? "unsupported") as Schema.DataType,
    nullable,
  }));
}

export interface ResultColumn extends Pick<Carrier, "read"> {
  readonly field: Field;
}

export function resultColumns(schema: RemoteType): ResultColumn[] {
  return fieldsOf(schema).map(({ name = "", dataType, nullable = false }) => {
    const own = carrierOf(dataType);
    if (!own)
      throw new SparkError(
        "UNSUPPORTED_DATA_TYPE",
        `The column \`${name}\` has a type that cannot be brought back, such as an interval. Cast it to a string.`,
      );
    const clash = clashingName(dataType);
    if (clash !== undefined)
      throw new SparkError(
        "DUPLICATED_FIELD_NAME_IN_ARROW_STRUCT",
        `The column \`${name}\` holds a struct with a repeated field name, and with a field \`${clash}\` too, which Spark cannot send. Rename a field, or bring the column back with to_json().`,
      );
    return { field: { name, type: own.type, nullable }, read: own.read };
  });
}
