import { sameName, type Field, type Value } from "../../values/types.js";
import { quotedName } from "../../values/type-traits.js";
import { rebaseInRead } from "../legacy-calendar/reading.js";
import { missingTypeOf, typeOfField } from "./columns.js";
import type { Header } from "./container.js";
import { converterFor } from "./converters.js";
import { defaultOf, positionOf, resolverFor, unchanged, type Datum } from "./evolution.js";
import type { AvroReadOptions } from "./options.js";
import { fieldKey, type DecodedRow } from "./row-codec.js";
import { SchemaMismatch, type AvroField } from "./schema.js";

export interface OpenFile {
  readonly path: string;
  readonly header: Header;
  readonly options: AvroReadOptions;
}

/** How a scan gets one of its columns from a file's rows. */
export interface ColumnReading {
  /** The position of the file's field that has to be decoded for it, or -1. */
  readonly position: number;
  readonly valueOf: (row: DecodedRow) => Value;
}

function matchingField(name: string, columns: readonly Field[], { header, options }: OpenFile): AvroField | undefined {
  const { fields } = options.avroSchema ?? header.schema;
  if (options.positionalFieldMatching) return fields[columns.findIndex((column) => column.name === name)];
  return fields.find((field) => field.name === name) ?? fields.find((field) => sameName(field.name, name));
}

/**
 * Decides how to read one column from a file. `columns` is the table's whole schema. A column that the file lacks gives
 * nulls.
 */
export function readingFor({ name, type }: Field, columns: readonly Field[], file: OpenFile): ColumnReading {
  const { path, header, options } = file;
  const field = matchingField(name, columns, file);
  if (!field) return { position: -1, valueOf: () => null };

  const rebase = rebaseInRead(path, header.keyValues, "datetime", options.datetimeRebaseMode);
  const convert = converterFor(field.type, type, { path, column: name, rebase });
  if (!convert) {
    const own = typeOfField(field.type);
    const stored = own ? quotedName(own) : `of the type ${missingTypeOf(field.type)}`;
    throw new SchemaMismatch(`its column \`${field.name}\` is ${stored}, where ${quotedName(type)} was expected`);
  }
  const toValue = (datum: Datum): Value => (datum === null ? null : convert(datum as never));

  const written = header.schema.fields;
  const position = options.avroSchema ? positionOf(field, written) : written.indexOf(field);
  if (position < 0) {
    const value = toValue(defaultOf(field));
    return { position, valueOf: () => value };
  }
  const resolve = resolverFor(written[position].type, field.type, field.name);
  const key = fieldKey(position);
  if (resolve === unchanged && convert === unchanged) return { position, valueOf: (row) => row[key] as Value };
  return { position, valueOf: (row) => toValue(resolve(row[key] as never)) };
}
