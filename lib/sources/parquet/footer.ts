import { statSync } from "node:fs";
import { parquetMetadata, parquetSchema, type FileMetaData, type ParquetParsers, type SchemaTree } from "hyparquet";
import { readRange } from "../../columns/block-file.js";
import type { DataFile } from "../../plan/logical.js";
import { messageOf, SparkError, warn } from "../../values/errors.js";
import { floorQuotient, toLong } from "../../values/long.js";
import { quotedName, sameName, type Field } from "../../values/types.js";
import { annotationOf, typeOfColumn } from "./types.js";

const TAIL_BYTES = 8;
const text = (bytes: Uint8Array): string => bytes && Buffer.from(bytes).toString();

/** Has hyparquet give the engine's own values, where it would make a `Date` or an object. */
export const PARSERS: Partial<ParquetParsers> = {
  dateFromDays: (days) => days,
  timestampFromMilliseconds: (millis) => toLong(millis * 1000n),
  timestampFromMicroseconds: toLong,
  timestampFromNanoseconds: (nanos) => floorQuotient(toLong(nanos), 1000),
  jsonFromBytes: text,
};

export interface Footer {
  readonly metadata: FileMetaData;
  readonly columns: readonly SchemaTree[];
  readonly bytes: number;
  readonly fileBytes: number;
}

/** The end of a Parquet file says what columns it has, where each row group's piece of each lies, and its least and greatest value. */
export function readFooter(path: string): Footer {
  try {
    const fileBytes = statSync(path).size;
    const tail = Buffer.from(readRange(path, Math.max(0, fileBytes - TAIL_BYTES), Math.min(fileBytes, TAIL_BYTES)));
    const bytes = tail.toString("latin1", 4) === "PAR1" ? tail.readUInt32LE(0) + TAIL_BYTES : Infinity;
    if (bytes > fileBytes) throw new Error("it is not a Parquet file, or it has been cut short");
    const metadata = parquetMetadata(readRange(path, fileBytes - bytes, bytes).buffer, {
      parsers: PARSERS,
      geoparquet: false,
    });
    return { metadata, columns: parquetSchema(metadata).children, bytes, fileBytes };
  } catch (error) {
    throw new SparkError("FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER", `Cannot read ${path}: ${messageOf(error)}.`);
  }
}

function fieldsOf(path: string, warnings: Set<string>): Field[] {
  return readFooter(path).columns.flatMap((column) => {
    const [{ name }, type] = [column.element, typeOfColumn(column)];
    if (!type)
      warnings.add(
        `The Parquet column \`${name}\` is left out: there is no ${annotationOf(column.element) || column.element.type || "struct"} type here.`,
      );
    if (annotationOf(column.element) === "DECIMAL")
      warnings.add(`The DECIMAL column \`${name}\` is read as DOUBLE, which keeps about 15 digits.`);
    return type ? [{ name, type, nullable: true }] : [];
  });
}

/** As in Spark, the first file speaks for them all unless the schemas are to be merged. */
export function parquetFields(files: readonly DataFile[], mergeSchema: boolean): Field[] {
  const fields: Field[] = [];
  const warnings = new Set<string>();
  for (const { path } of mergeSchema ? files : files.slice(0, 1)) {
    const earlier = [...fields];
    for (const field of fieldsOf(path, warnings)) {
      const known = earlier.find(({ name }) => sameName(name, field.name));
      if (!known) fields.push(field);
      else if (known.type !== field.type) {
        throw new SparkError(
          "CANNOT_MERGE_SCHEMAS",
          `The column \`${field.name}\` is ${quotedName(field.type)} in ${path}, but ${quotedName(known.type)} in an earlier file.`,
        );
      }
    }
  }
  warnings.forEach((message) => warn(message));
  return fields;
}
