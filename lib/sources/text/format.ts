import { EntriesBuilder } from "../../columns/entries.js";
import { toValues, type Vector } from "../../columns/vector.js";
import type { Options } from "../../plan/query.js";
import { SparkError } from "../../values/errors.js";
import type { FileFormat } from "../format.js";
import { OptionReader } from "../options.js";
import { isSplittable } from "./bytes.js";
import { textOptions, type TextOptions } from "./options.js";
import { readRecords, type Records } from "./records.js";
import { linesEncoder, textExtension } from "./write.js";

const optionsOf = (options: Options, purpose: "read" | "write"): TextOptions =>
  textOptions(new OptionReader("text", options), purpose);

function linesOf({ text, starts, ends }: Records): Vector {
  const entries = new EntriesBuilder(starts.length);
  starts.forEach((start, row) => entries.add(text, start, ends[row]));
  return { type: "string", length: starts.length, validity: null, entries: entries.finish(), codes: null };
}

/** One string column, with a row for each line. */
export const textFormat: FileFormat = {
  label: "text",
  optionNames: ["encoding"],
  checkOptions: optionsOf,
  canHold: (type) => type === "string",
  isSplittable: (path, options) => isSplittable(path, optionsOf(options, "read")),
  async *scan({ wanted, options }, split, counters) {
    for await (const records of readRecords(split, { ...optionsOf(options, "read"), keepsBlankLines: true })) {
      counters.bytesRead += records.text.length;
      counters.recordsRead += records.starts.length;
      yield { length: records.starts.length, columns: wanted.map(() => linesOf(records)) };
    }
  },
  extension: (options) => textExtension(".txt", optionsOf(options, "write")),
  async encoderFor(fields, options) {
    if (fields.length > 1)
      throw new SparkError(
        "_LEGACY_ERROR_TEMP_1290",
        `A text file holds one column, not ${fields.length}. Join them with concat_ws().`,
      );
    return linesEncoder(
      "",
      ({ columns }) =>
        toValues(columns[0])
          .map((line) => `${line ?? ""}\n`)
          .join(""),
      optionsOf(options, "write"),
    );
  },
};
