import { entryFor, type DataType, type Long, type TypeTable, type Value } from "../../values/types.js";
import { decimalReader, integerFromBytes, isWidening, millisReader, type DatetimeChange } from "../stored-values.js";
import { isDecimal, isTimestamp, typeOfField } from "./columns.js";
import { unchanged } from "./evolution.js";
import { presentType, type AvroType } from "./schema.js";

/** Turns a value of an Avro type, other than null, into the engine's. */
export type Converter = (datum: never) => Value;

export interface Place {
  readonly path: string;
  readonly column: string;
  readonly rebase?: DatetimeChange;
}

function timestampConverter({ logicalType = "" }: AvroType, { path, column, rebase }: Place): Converter {
  // As in Spark, a plain long counts milliseconds.
  const toMicros = logicalType.endsWith("micros") ? unchanged : millisReader(column, path);
  // A timestamp with no time zone came after Spark 2, and so was never in its calendar.
  if (!rebase || logicalType.startsWith("local-")) return toMicros;
  return (count: Long) => rebase.timestamp(toMicros(count));
}

function decimalConverter({ kind, scale = 0 }: AvroType): Converter {
  const toDouble = decimalReader(scale);
  return kind === "long" ? toDouble : (digits: Buffer) => toDouble(integerFromBytes(digits));
}

function arrayConverter(type: AvroType, element: DataType, place: Place): Converter | undefined {
  if (type.kind === "null") return unchanged;
  const convert = type.kind === "array" ? converterFor(type.items, element, place) : undefined;
  if (!convert || convert === unchanged) return convert;
  return (items: never[]) => items.map((item) => (item === null ? null : convert(item)));
}

/** Gives undefined if values of this type cannot be read as the wanted one. */
export function converterFor(given: AvroType, wanted: DataType, place: Place): Converter | undefined {
  const type = presentType(given);
  if (isDecimal(type)) return wanted === "double" ? decimalConverter(type) : undefined;

  // A schema may ask for the count that a date or a timestamp is stored as, and the other way round.
  const own = typeOfField(type);
  const stored = type.kind === "int" || type.kind === "long" ? type.kind : own;
  const isPlain = type.logicalType === undefined && type.sparkType === undefined;
  const countsDays = own === "date" || (own === "int" && isPlain);
  const countsTime = isTimestamp(type) || (own === "long" && isPlain);

  const asStored = stored && isWidening(stored, wanted) ? unchanged : undefined;
  const converters: TypeTable<Converter | undefined> = {
    void: asStored,
    boolean: asStored,
    int: asStored,
    long: asStored,
    float: asStored,
    double: asStored,
    string: asStored,
    date: countsDays ? (place.rebase?.date ?? unchanged) : asStored,
    timestamp: countsTime ? timestampConverter(type, place) : asStored,
    array: ({ element }) => arrayConverter(type, element, place),
  };
  return entryFor(converters, wanted);
}
