import type { FieldDef } from "pg";
import type { JdbcColumn } from "../../plan/jdbc.js";
import { SparkError, warn } from "../../values/errors.js";
import { parseDouble, parseLong } from "../../values/parse.js";
import {
  entryFor,
  sameType,
  type DataType,
  type Field,
  type Long,
  type TypeTable,
  type Value,
} from "../../values/types.js";
import { isDatetime, isFractional, isIntegral, quotedName, traitsOf } from "../../values/type-traits.js";
import {
  formatPostgresDate,
  formatPostgresTimestamp,
  INFINITY_STAND_INS,
  parsePostgresDate,
  parsePostgresTimestamp,
} from "./datetimes.js";
import { findColumn, quoted } from "./names.js";

const BOOLEAN_OID = 16;
const NUMERIC_OID = 1700;

/** The SQL type that each built-in PostgreSQL type is read as, by its object id. Any other type is read as text. */
const TYPES_BY_OID: Readonly<Record<number, DataType | undefined>> = {
  [BOOLEAN_OID]: "boolean",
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

const POSTGRES_TYPES: TypeTable<string | undefined> = {
  void: undefined,
  boolean: "BOOLEAN",
  int: "INTEGER",
  long: "BIGINT",
  float: "FLOAT4",
  double: "FLOAT8",
  string: "TEXT",
  date: "DATE",
  timestamp: "TIMESTAMPTZ",
  array: () => undefined,
};

function columnOf({ name, dataTypeID }: FieldDef): JdbcColumn {
  if (dataTypeID === NUMERIC_OID)
    warn(
      `The NUMERIC column \`${name}\` is read as a DOUBLE, which keeps about 15 digits. To keep them all, cast it to text in a query.`,
    );
  const type = TYPES_BY_OID[dataTypeID];
  return { name, type: type ?? "string", nullable: true, sql: type ? quoted(name) : `${quoted(name)}::text` };
}

/** Converts as pgJDBC does when it is asked for another type: from the value's text, and dropping any fraction. */
function castSql({ name, dataTypeID }: FieldDef, wanted: Field): string {
  const column = quoted(name);
  const ownType = TYPES_BY_OID[dataTypeID];
  if (ownType && sameType(ownType, wanted.type)) return column;
  if (ownType && isFractional(ownType) && isIntegral(wanted.type)) return `trunc(${column})::${postgresType(wanted)}`;
  // A cast spells out "true", where a value that is sent is "t".
  const text = dataTypeID === BOOLEAN_OID ? `left(${column}::text, 1)` : `${column}::text`;
  return wanted.type === "string" ? text : `${text}::${postgresType(wanted)}`;
}

/** The columns of a result. `customSchema` changes the types of those that it names. */
export function columnsOf(described: readonly FieldDef[], customSchema: readonly Field[]): JdbcColumn[] {
  for (const { name } of customSchema) {
    if (!findColumn(described, name)) warn(`The customSchema names \`${name}\`, which is not a column of the table.`);
  }
  return described.map((column) => {
    const wanted = findColumn(customSchema, column.name);
    if (!wanted) return columnOf(column);
    return { name: column.name, type: wanted.type, nullable: true, sql: castSql(column, wanted) };
  });
}

export function postgresType({ name, type }: Field): string {
  const found = entryFor(POSTGRES_TYPES, type);
  if (found) return found;
  throw new SparkError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `JDBC cannot carry the column \`${name}\`, of the type ${quotedName(type)}. Cast it to a string.`,
  );
}

/** Gives the function that spells values of the type as PostgreSQL reads them. */
export function postgresFormatter(type: DataType): (value: Value) => string | null {
  const asCast = traitsOf(type).format;
  const formatters: TypeTable<(value: NonNullable<Value>) => string> = {
    void: asCast,
    boolean: asCast,
    int: asCast,
    long: asCast,
    float: asCast,
    double: asCast,
    string: asCast,
    date: (days) => formatPostgresDate(days as number),
    timestamp: (micros) => formatPostgresTimestamp(micros as Long),
    array: () => asCast,
  };
  const format = entryFor(formatters, type);
  return (value) => (value === null ? null : format(value));
}

/** Each parser gives null for text that it cannot read. `postgresType` has already refused void and arrays. */
const PARSERS: TypeTable<(text: string) => Value> = {
  void: () => null,
  boolean: (text) => text === "t",
  int: parseLong,
  long: parseLong,
  float: parseDouble,
  double: parseDouble,
  string: (text) => text,
  date: parsePostgresDate,
  timestamp: parsePostgresTimestamp,
  array: () => () => null,
};

export function postgresParser({ name, type }: Field): (text: string | null) => Value {
  const parse = entryFor(PARSERS, type);
  let hasWarned = false;
  return (text) => {
    if (text === null) return null;
    const value = parse(text);
    if (value !== null) return value;
    const standIn = isDatetime(type) ? INFINITY_STAND_INS.get(text) : undefined;
    if (standIn === undefined)
      throw new SparkError(
        "CAST_INVALID_INPUT",
        `The column \`${name}\` holds '${text}', which is no ${quotedName(type)} here. Cast it to text in a query.`,
      );
    if (!hasWarned) warn(`The column \`${name}\` holds ${text}, which is read as ${standIn}, as in Spark.`);
    hasWarned = true;
    return parse(standIn);
  };
}
