import type { DataFile } from "../../plan/logical.js";
import { SparkError, warn } from "../../values/errors.js";
import { isArray, mapAtomicTypes, sameType, type DataType, type Field } from "../../values/types.js";
import { quotedName } from "../../values/type-traits.js";
import { decimalWarning, intervalWarning } from "../stored-values.js";
import { isBinary, type FileColumn, type ReadableColumn } from "./columns.js";
import { readFooter, type Footer } from "./footer.js";
import type { ParquetReadOptions } from "./options.js";

/**
 * The columns that Spark wrote as intervals, with Spark's names for their types. Parquet's schema shows plain numbers,
 * so this reads the copy of its own schema that Spark puts in the footer.
 */
function intervalColumns({ keyValues }: Footer): Map<string, string> {
  const sparkSchema = keyValues.get("org.apache.spark.sql.parquet.row.metadata") ?? "";
  const intervals = new Map<string, string>();
  if (!sparkSchema.includes('"interval ')) return intervals;
  for (const { name, type } of JSON.parse(sparkSchema).fields as { name: string; type: unknown }[]) {
    const interval = /"interval [a-z ]+"/.exec(JSON.stringify(type));
    if (interval) intervals.set(name, interval[0]);
  }
  return intervals;
}

/** Says how the column differs from what Spark would give, if it does. */
function warningFor(column: FileColumn, interval: string | undefined, options: ParquetReadOptions): string | undefined {
  const { name } = column;
  if (!column.type) return `The Parquet column \`${name}\` is left out: there is no ${column.missingType} type here.`;
  if (column.annotation === "DECIMAL") return decimalWarning(name);
  if (isBinary(column) && !options.binaryAsString) return `The BINARY column \`${name}\` is read as STRING.`;
  return interval && intervalWarning(name, interval);
}

function inferredType({ type, annotation }: ReadableColumn, { nanosAsLong }: ParquetReadOptions): DataType {
  return nanosAsLong && annotation === "TIMESTAMP_NANOS" ? mapAtomicTypes(type, () => "long") : type;
}

function fieldsOf(path: string, options: ParquetReadOptions, warnings: Set<string>): Field[] {
  const footer = readFooter(path);
  const intervals = intervalColumns(footer);
  return footer.columns.flatMap((column) => {
    const warning = warningFor(column, intervals.get(column.name), options);
    if (warning) warnings.add(warning);
    return column.type ? [{ name: column.name, type: inferredType(column, options), nullable: true }] : [];
  });
}

/** Whether a column of nothing but nulls, or of arrays of them, can be taken for one of the `other` type. */
function canBecome(type: DataType, other: DataType): boolean {
  return isArray(type) && isArray(other) ? canBecome(type.element, other.element) : type === "void";
}

function mergedType(known: Field, { name, type }: Field, path: string): DataType {
  if (sameType(known.type, type) || canBecome(type, known.type)) return known.type;
  if (canBecome(known.type, type)) return type;
  throw new SparkError(
    "CANNOT_MERGE_SCHEMAS",
    `The column \`${name}\` is ${quotedName(type)} in ${path}, but ${quotedName(known.type)} in an earlier file.`,
  );
}

/** As in Spark, the first file alone gives the schema, unless the option mergeSchema is set. */
export function parquetFields(files: readonly DataFile[], options: ParquetReadOptions): Field[] {
  const fields: Field[] = [];
  const warnings = new Set<string>();
  for (const { path } of options.mergeSchema ? files : files.slice(0, 1)) {
    const earlier = new Map(fields.map(({ name }, index) => [name.toLowerCase(), index]));
    for (const field of fieldsOf(path, options, warnings)) {
      const index = earlier.get(field.name.toLowerCase());
      if (index === undefined) fields.push(field);
      else fields[index] = { ...fields[index], type: mergedType(fields[index], field, path) };
    }
  }
  warnings.forEach((message) => warn(message));
  return fields;
}
