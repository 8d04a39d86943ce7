import { compareStrings } from "../../values/compare.js";
import { warn } from "../../values/errors.js";
import { mergeScalarTypes } from "../../values/javascript.js";
import { parseLong } from "../../values/parse.js";
import { arrayOf, elementType, isArray, type DataType, type Field } from "../../values/types.js";
import type { ReadCounters } from "../format.js";
import type { FileSplit } from "../splits.js";
import type { TextOptions } from "../text/options.js";
import { doubtRecord, recordText } from "../text/records.js";
import { JsonSyntaxError, parseRecord, type Json } from "./parse.js";
import { readJsonRecords } from "./records.js";

/** What one task has seen of the columns. */
export interface JsonColumns {
  /** "void" where every value is null. */
  readonly types: Map<string, DataType>;
  /** Those that hold objects, for which there is no type here. */
  readonly nested: Set<string>;
  /** Whether any record is not JSON. */
  isMalformed?: boolean;
}

function merged(a: DataType, b: DataType): DataType {
  return isArray(a) && isArray(b)
    ? arrayOf(merged(elementType(a), elementType(b)))
    : (mergeScalarTypes(a, b) ?? "string");
}

function typeOf(json: Json): DataType {
  if (json === null || json === "") return "void";
  if (typeof json === "string" || json.kind === "object") return "string";
  if (json.kind === "array") return arrayOf(json.items.map(typeOf).reduce(merged, "void"));
  if (json.kind === "boolean") return "boolean";
  // Spark would use DECIMAL for a whole number too long for BIGINT. A double would lose its last digits.
  return !/^-?\d+$/.test(json.text) ? "double" : parseLong(json.text) === null ? "string" : "long";
}

const holdsObject = (json: Json): boolean =>
  typeof json === "object" && (json?.kind === "object" || (json?.kind === "array" && json.items.some(holdsObject)));

function notJson({ message }: JsonSyntaxError, { multiLine, corruptRecordColumn }: TextOptions): string {
  const advice = multiLine ? "" : ' If records span several lines, set option("multiLine", true).';
  return `it is not JSON: ${message}. Such records go to the column ${corruptRecordColumn}.${advice}`;
}

export async function findJsonColumns(
  splits: readonly FileSplit[],
  options: TextOptions,
  counters: ReadCounters,
): Promise<JsonColumns> {
  const found: JsonColumns = { types: new Map(), nested: new Set() };
  for (const split of splits) {
    for await (const records of readJsonRecords(split, options)) {
      counters.bytesRead += records.text.length;
      counters.recordsRead += records.starts.length;
      for (let record = 0; record < records.starts.length; record++) {
        const parsed = parseRecord(recordText(records, record));
        if (parsed instanceof JsonSyntaxError && !found.isMalformed) {
          found.isMalformed = true;
          if (options.mode === "PERMISSIVE") doubtRecord(records, record, "not JSON", notJson(parsed, options));
        }
        for (const members of parsed instanceof JsonSyntaxError ? [] : parsed) {
          for (const [name, json] of members) {
            found.types.set(name, merged(found.types.get(name) ?? "void", typeOf(json)));
            if (holdsObject(json)) found.nested.add(name);
          }
        }
      }
    }
  }
  return found;
}

/** As in Spark, the columns come in the order of their names. */
export function jsonFields(parts: readonly JsonColumns[], options: TextOptions): Field[] {
  const types = new Map<string, DataType>();
  for (const [name, type] of parts.flatMap((part) => [...part.types]))
    types.set(name, merged(types.get(name) ?? "void", type));
  if (options.mode === "PERMISSIVE" && parts.some((part) => part.isMalformed))
    types.set(options.corruptRecordColumn, "string");
  const nested = [...new Set(parts.flatMap((part) => [...part.nested]))];
  if (nested.length > 0)
    warn(`There are no struct columns here, so the objects in [${nested.join(", ")}] are read as JSON text.`);
  return [...types]
    .sort(([a], [b]) => compareStrings(a, b))
    .map(([name, type]) => ({ name, type: type.replace("void", "string") as DataType, nullable: true }));
}
