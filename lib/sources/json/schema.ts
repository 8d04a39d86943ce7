import { intsFrom, kernels } from "../../columns/kernels.js";
import { spansIn } from "../../columns/spans.js";
import { rowsWhere } from "../../columns/take.js";
import { XorShift } from "../../columns/xorshift.js";
import { currentTask } from "../../operators/task-scope.js";
import { SparkError, warn } from "../../values/errors.js";
import type { Field } from "../../values/types.js";
import type { ReadCounters } from "../format.js";
import type { FileSplit } from "../splits.js";
import { lineNumberAt } from "../text/bytes.js";
import { onlyRows, warnOfRecord, recordText, spansOfRecords, type Records } from "../text/records.js";
import { untilUnreadable } from "../unreadable-files.js";
import type { JsonOptions } from "./options.js";
import { isObject, JsonSyntaxError, parseRecord, type Json, type JsonObject } from "../../values/json/parse.js";
import { suitsKernels } from "./kernel-reader.js";
import { readJsonRecords } from "./records.js";
import {
  addField,
  fieldsOfShapes,
  innermost,
  merged,
  shapeFinder,
  tooWideFields,
  VOID,
  WIDEST_STRUCT,
  type Shape,
} from "../../values/json/shapes.js";

// Schema inference for JSON. Each task parses its records, and merges the shapes of the values under each name
// (values/json/shapes.ts). The driver then merges the tasks' shapes, and turns each into a SQL type.

/** What one task has seen of the columns. */
export interface JsonColumns {
  readonly shapes: Map<string, Shape>;
  /** Whether any record is not a JSON object. */
  readonly isMalformed: boolean;
}

const SAMPLING_SEED = 1;

/**
 * Gives a function that says, for each line in turn, whether inference looks at it. It picks the same lines as Spark.
 */
function sampler({ samplingRatio, multiLine }: JsonOptions): () => boolean {
  if (!(samplingRatio > 0))
    throw new SparkError(
      "INVALID_OPTION_VALUE",
      `The JSON option samplingRatio must be greater than 0, not '${samplingRatio}'.`,
    );
  if (samplingRatio > 0.99 || multiLine) return () => true;
  const random = new XorShift(SAMPLING_SEED, currentTask().partitionId);
  return () => random.nextDouble() < samplingRatio;
}

/**
 * Leaves out the records that cannot change the schema: the objects in which each name has only a kind of value that it
 * had in an earlier record. That is nearly all of them.
 */
export function novelRecords(records: Records, options: JsonOptions): Records {
  // With these options, the type of a value depends on more than its kind.
  if (options.prefersDecimal || options.inferTimestamp || !suitsKernels(records, options)) return records;
  const spans = spansOfRecords(records);
  const novel = intsFrom(records.starts.length, (rows) => kernels.findNovelRecords(...spansIn(spans), rows));
  return onlyRows(records, novel);
}

function objectsIn(json: Json): readonly JsonObject[] {
  if (isObject(json)) return [json];
  return typeof json === "object" && json?.kind === "array" ? json.items.flatMap(objectsIn) : [];
}

async function reportMalformed(
  records: Records,
  record: number,
  syntaxError: JsonSyntaxError | undefined,
  options: JsonOptions,
): Promise<void> {
  const problem = `it is not JSON${syntaxError ? `: ${syntaxError.message}` : " of an object, or of an array of objects"}.`;
  const advice = options.multiLine ? "" : ' If records span several lines, set option("multiLine", true).';
  if (options.mode === "PERMISSIVE") {
    const outcome = `Such records go to the column ${options.corruptRecordColumn}.`;
    warnOfRecord(records, record, "not JSON", `${problem} ${outcome}${advice}`);
  } else if (options.mode === "FAILFAST") {
    const line = await lineNumberAt(records.path, records.offset + records.starts[record], options);
    throw new SparkError(
      syntaxError ? "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION" : "INVALID_JSON_RECORD_TYPE",
      `${records.path}, line ${line}, is malformed: ${problem}${advice} To go on without it, set the option mode to "PERMISSIVE".`,
    );
  }
}

export async function findJsonColumns(
  splits: readonly FileSplit[],
  options: JsonOptions,
  counters: ReadCounters,
): Promise<JsonColumns> {
  const columns = new Map<string, { shape: Shape; lastSeenIn?: JsonObject }>();
  let isMalformed = false;
  const shapeOf = shapeFinder(options);
  const isSampled = sampler(options);
  const holdsOnlyObjects = (json: Json): boolean =>
    isObject(json) || ["object", "void"].includes(innermost(shapeOf(json)).kind);

  function see(object: JsonObject, records: Records, record: number): void {
    for (let index = 0; index < object.names.length; index++) {
      const name = object.names[index];
      let column = columns.get(name);
      if (!column) {
        column = { shape: VOID };
        columns.set(name, column);
      }
      if (column.lastSeenIn === object)
        warnOfRecord(records, record, "repeated name", `it has the name "${name}" twice. Only the last value is read.`);
      column.shape = merged(column.shape, shapeOf(object.values[index]));
      column.lastSeenIn = object;
    }
  }

  for (const split of splits) {
    for await (const all of untilUnreadable(readJsonRecords(split, options), split.path, options)) {
      const sampled = onlyRows(all, rowsWhere(all.starts.length, isSampled));
      const records = novelRecords(sampled, options);
      counters.bytesRead += all.text.length;
      counters.recordsRead += sampled.starts.length - records.starts.length;
      for (let record = 0; record < records.starts.length; record++) {
        const parsed = parseRecord(recordText(records, record), options);
        if (parsed === undefined) continue;
        counters.recordsRead++;
        if (!(parsed instanceof JsonSyntaxError) && holdsOnlyObjects(parsed)) {
          for (const object of objectsIn(parsed)) see(object, records, record);
        } else if (!isMalformed) {
          isMalformed = true;
          await reportMalformed(records, record, parsed instanceof JsonSyntaxError ? parsed : undefined, options);
        }
      }
    }
  }
  return { shapes: new Map([...columns].map(([name, { shape }]) => [name, shape])), isMalformed };
}

export function jsonFields(parts: readonly JsonColumns[], options: JsonOptions): Field[] {
  const shapes = new Map<string, Shape>();
  for (const [name, shape] of parts.flatMap((part) => [...part.shapes])) addField(shapes, name, shape);
  if (options.mode === "PERMISSIVE" && parts.some((part) => part.isMalformed))
    shapes.set(options.corruptRecordColumn, { kind: "string" });
  if (shapes.has("")) warn("As in Spark, the JSON values whose name is empty are left out.");
  for (const name of tooWideFields(shapes))
    warn(
      `The objects in \`${name}\` have over ${WIDEST_STRUCT} different names, so they are read as text. Give a schema that makes it a MAP.`,
    );
  return fieldsOfShapes(shapes, options);
}
