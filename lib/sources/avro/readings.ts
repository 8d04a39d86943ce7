import { quotedName } from "../../values/type-traits.js";
import { isArray, isMap, isStruct, sameName, type DataType, type Field, type Value } from "../../values/types.js";
import { rebaseInRead } from "../legacy-calendar/reading.js";
import { unchanged } from "../stored-values.js";
import { memberName, TypeFinder } from "./columns.js";
import type { Header } from "./container.js";
import { inTurn, leafConverter, type Converter, type Place } from "./converters.js";
import { defaultOf, leafResolver, matchingBranch, positionOf, schemasDisagree } from "./evolution.js";
import type { AvroReadOptions } from "./options.js";
import { branchOf, fieldKey, type DecodedRow } from "./row-codec.js";
import {
  isNullable,
  presentBranches,
  presentType,
  SchemaMismatch,
  type AvroField,
  type AvroRecord,
  type AvroType,
} from "./schema.js";

// Three types meet in each value: the `writer`'s, which it was decoded by; the `reader`'s, which is the same unless the
// option avroSchema is set; and the `wanted` SQL type. This file walks down all three together, once for each file, and
// builds the function that takes a decoded value straight to the engine's.

export interface OpenFile {
  readonly path: string;
  readonly header: Header;
  readonly options: AvroReadOptions;
}

/** How a scan gets a column from a file's rows, or a field from its records. */
export interface ColumnReading {
  /** The position of the file's field that has to be decoded for it, or -1. */
  readonly position: number;
  readonly valueOf: (row: DecodedRow) => Value;
}

interface Context extends Place {
  readonly matchesByPosition: boolean;
}

function mismatch(reader: AvroType, wanted: DataType, { column }: Context): SchemaMismatch {
  const own = new TypeFinder().typeOf(reader, column) as DataType;
  return new SchemaMismatch(`its column \`${column}\` is ${quotedName(own)}, where ${quotedName(wanted)} was expected`);
}

/** A name that matches in case too is preferred. */
export function fieldNamed({ fields }: AvroRecord, name: string): AvroField | undefined {
  return fields.find((own) => own.name === name) ?? fields.find((own) => sameName(own.name, name));
}

/** `wantedAt` is the wanted field's place among its like. A field that the reader's record lacks is null. */
function fieldReading(
  writer: AvroRecord,
  reader: AvroRecord,
  { name, type }: Field,
  wantedAt: number,
  outer: Context,
): ColumnReading {
  const { fields } = reader;
  const field = outer.matchesByPosition ? fields[wantedAt] : fieldNamed(reader, name);
  if (!field) return { position: -1, valueOf: () => null };
  const context = { ...outer, column: outer.column ? `${outer.column}.${field.name}` : field.name };
  const position = writer === reader ? fields.indexOf(field) : positionOf(field, writer.fields);
  if (position < 0) {
    const value = valueConverter(field.type, field.type, type, context)(defaultOf(field) as never);
    return { position, valueOf: () => value };
  }
  const convert = valueConverter(writer.fields[position].type, field.type, type, context);
  const key = fieldKey(position);
  return {
    position,
    valueOf: convert === unchanged ? (row) => row[key] as Value : (row) => convert(row[key] as never),
  };
}

/** A union of several types is read as a struct, in which only the field of the value's own type is not null. */
function memberConverter(writer: AvroType, union: AvroType, wanted: DataType, context: Context): Converter {
  const branches = presentBranches(union);
  const position = matchingBranch(writer, branches);
  if (position < 0) throw schemasDisagree(writer, union, context.column);
  if (!isStruct(wanted)) throw mismatch(union, wanted, context);
  const { fields } = wanted;
  const wantedAt =
    fields.length === branches.length ? position : fields.findIndex(({ name }) => sameName(name, memberName(position)));
  if (wantedAt < 0) return () => fields.map(() => null);
  const convert = presentConverter(writer, branches[position], fields[wantedAt].type, context);
  return (decoded) => fields.map((_, at) => (at === wantedAt ? convert(decoded) : null));
}

/** For values that are not null, of a writer's type that is no union. */
function presentConverter(writer: AvroType, reader: AvroType, wanted: DataType, context: Context): Converter {
  if (reader.kind === "union") return memberConverter(writer, reader, wanted, context);
  if (reader.kind === "record" && isStruct(wanted)) {
    if (writer.kind !== "record") throw schemasDisagree(writer, reader, context.column);
    const readings = wanted.fields.map((field, at) => fieldReading(writer, reader, field, at, context));
    return (record: DecodedRow) => readings.map(({ valueOf }) => valueOf(record));
  }
  if (reader.kind === "array" && isArray(wanted)) {
    if (writer.kind !== "array") throw schemasDisagree(writer, reader, context.column);
    const convert = valueConverter(writer.items, reader.items, wanted.element, context);
    return convert === unchanged ? unchanged : (items: never[]) => items.map(convert);
  }
  if (reader.kind === "map" && isMap(wanted) && wanted.key === "string") {
    if (writer.kind !== "map") throw schemasDisagree(writer, reader, context.column);
    const convert = valueConverter(writer.values, reader.values, wanted.value, context);
    const [key, value] = [0, 1].map(fieldKey);
    return (entries: DecodedRow[]) => entries.map((entry) => [entry[key] as string, convert(entry[value] as never)]);
  }
  const convert = leafConverter(reader, wanted, context);
  if (!convert) throw mismatch(reader, wanted, context);
  return inTurn(leafResolver(writer, reader, context.column), convert);
}

function valueConverter(writer: AvroType, reader: AvroType, wanted: DataType, context: Context): Converter {
  const byBranch = presentBranches(writer).map((branch) =>
    presentConverter(branch, presentType(reader), wanted, context),
  );
  function fromUnion(decoded: object): Value {
    const { position, value } = branchOf(decoded);
    return byBranch[position](value as never);
  }
  const convert = byBranch.length > 1 ? fromUnion : (byBranch[0] ?? unchanged);
  if (!isNullable(writer) || (convert === unchanged && isNullable(reader))) return convert;
  const allowsNull = isNullable(reader);
  return (decoded) => {
    if (decoded !== null) return convert(decoded);
    if (allowsNull) return null;
    throw new SchemaMismatch(`its column \`${context.column}\` has a null, which avroSchema does not allow`);
  };
}

/** Decides how to read the wanted columns from a file. `columns` is the table's whole schema. */
export function columnReadings(wanted: readonly Field[], columns: readonly Field[], file: OpenFile): ColumnReading[] {
  const { path, header, options } = file;
  const rebase = rebaseInRead(path, header.keyValues, "datetime", options.datetimeRebaseMode);
  const context = { path, column: "", rebase, matchesByPosition: options.positionalFieldMatching };
  return wanted.map((field) => {
    const wantedAt = columns.findIndex(({ name }) => name === field.name);
    return fieldReading(header.schema, options.avroSchema ?? header.schema, field, wantedAt, context);
  });
}
