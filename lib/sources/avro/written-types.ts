import { SparkError } from "../../values/errors.js";
import { sqlName } from "../../values/type-traits.js";
import { entryFor, type DataType, type Field, type TypeTable } from "../../values/types.js";
import { bytesForPrecision } from "../stored-values.js";
import { isAvroName } from "./options.js";

// The Avro schema that each SQL type is written by. encode.ts makes the bytes that go with it.

const joined = (namespace: string, name: string): string => (namespace ? `${namespace}.${name}` : name);

/** Every field and every element may be null. A named type takes the name of its field, in its record's namespace. */
function schemaOf(type: DataType, name: string, namespace: string): unknown {
  const interval = (count: string): unknown => ({ type: count, "spark.sql.catalyst.type": sqlName(type) });
  const schemas: TypeTable<unknown> = {
    void: "null",
    boolean: "boolean",
    byte: "int",
    short: "int",
    int: "int",
    long: "long",
    float: "float",
    double: "double",
    decimal: ({ precision, scale }) => ({
      type: "fixed",
      name: "fixed",
      namespace: joined(namespace, name),
      size: bytesForPrecision(precision),
      logicalType: "decimal",
      precision,
      scale,
    }),
    string: "string",
    binary: "bytes",
    date: { type: "int", logicalType: "date" },
    timestamp: { type: "long", logicalType: "timestamp-micros" },
    timestamp_ntz: { type: "long", logicalType: "local-timestamp-micros" },
    yearMonth: () => interval("int"),
    dayTime: () => interval("long"),
    array: ({ element }) => ({ type: "array", items: schemaOf(element, name, namespace) }),
    map: ({ value }) => ({ type: "map", values: schemaOf(value, name, namespace) }),
    struct: ({ fields }) => recordSchema(fields, name, namespace),
  };
  return type === "void" ? "null" : [entryFor(schemas, type), "null"];
}

export function recordSchema(fields: readonly Field[], name: string, namespace: string): unknown {
  const odd = fields.find((field) => !isAvroName(field.name));
  if (odd)
    throw new SparkError(
      "INVALID_COLUMN_NAME_AS_PATH",
      `Avro cannot have a column named \`${odd.name}\`. Rename it to letters, digits and underscores, with no digit first.`,
    );
  return {
    type: "record",
    name,
    namespace: namespace || undefined,
    fields: fields.map((field) => ({
      name: field.name,
      type: schemaOf(field.type, field.name, joined(namespace, name)),
    })),
  };
}
