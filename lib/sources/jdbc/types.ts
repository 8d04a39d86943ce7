import type { FieldDef } from "pg";
import type { JdbcColumn } from "../../plan/jdbc.js";
import { SparkError, warn } from "../../values/errors.js";
import { formatValue } from "../../values/format.js";
import { quotedName, type DataType, type Field, type Value } from "../../values/types.js";
import { fieldParser } from "../text/field-parser.js";

const NUMERIC_OID = 1700;

/** By the ids that PostgreSQL gives its built-in types. */
const TYPES_BY_OID: Readonly<Record<number, DataType>> = {
  16: "boolean",
  20: "long",
  21: "int",
  23: "int",
  25: "string",
  700: "float",
  701: "double",
  1043: "string",
  1082: "date",
  1114: "timestamp",
  1184: "timestamp",
  [NUMERIC_OID]: "double",
};

const POSTGRES_TYPES: Partial<Record<DataType, string>> = {
  boolean: "BOOLEAN",
  int: "INTEGER",
  long: "BIGINT",
  float: "FLOAT4",
  double: "FLOAT8",
  string: "TEXT",
  date: "DATE",
  timestamp: "TIMESTAMPTZ",
};

export function columnOf({ name, dataTypeID }: FieldDef): JdbcColumn {
  if (dataTypeID === NUMERIC_OID)
    warn(
      `The NUMERIC column \`${name}\` is read as a DOUBLE, which keeps about 15 digits. To keep them all, cast it to text in a query.`,
    );
  return {
    name,
    type: TYPES_BY_OID[dataTypeID] ?? "string",
    nullable: true,
    isCastToText: !(dataTypeID in TYPES_BY_OID),
  };
}

export function postgresType({ name, type }: Field): string {
  const found = POSTGRES_TYPES[type];
  if (found) return found;
  throw new SparkError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `JDBC cannot write the column \`${name}\`, of the type ${quotedName(type)}. Cast it to a string.`,
  );
}

/** A timestamp says that it is in UTC, whatever the server's own zone. */
export function toPostgres(value: Value, type: DataType): string | null {
  return value === null ? null : `${formatValue(value, type)}${type === "timestamp" ? "+00" : ""}`;
}

export function postgresParser({ name, type }: Field): (text: string | null) => Value {
  const parse = type === "boolean" ? (text: string): boolean => text === "t" : fieldParser(type, {});
  return (text) => {
    const value = text === null ? null : parse(text);
    if (value !== null || text === null) return value;
    throw new SparkError(
      "CAST_INVALID_INPUT",
      `The column \`${name}\` holds '${text}', which is no ${quotedName(type)} here. Cast it to text in a query.`,
    );
  };
}
