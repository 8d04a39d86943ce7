import { joinParts } from "../../columns/join-texts.js";
import { lent } from "../../columns/loan.js";
import { stringsOfSpans, withValidUtf8 } from "../../columns/spans.js";
import { spellEach } from "../../columns/to-text.js";
import type { Batch } from "../../columns/vector.js";
import type { Options } from "../../plan/query.js";
import { SparkError } from "../../values/errors.js";
import type { FileFormat } from "../format.js";
import { OptionReader } from "../options.js";
import type { FileSplit } from "../splits.js";
import { isSplittable } from "./bytes.js";
import { readRecords, spansOfRecords, type Records } from "./records.js";
import { STORAGE_OPTION_NAMES, storageOptions, type StorageOptions } from "./storage-options.js";
import { linesEncoder, textExtension } from "./write.js";
import { neverEnds } from "./lines.js";

interface PlainTextOptions extends StorageOptions {
  /** With the option wholetext, a file is one record of many lines. */
  readonly multiLine: boolean;
}

function optionsOf(options: Options, purpose: "read" | "write"): PlainTextOptions {
  const reader = new OptionReader("text", options);
  return { ...storageOptions(reader, purpose), multiLine: reader.flag("wholetext") };
}

async function* readLines(split: FileSplit, options: PlainTextOptions): AsyncIterable<Records> {
  const rules = { keepsBlankLines: true, keepsByteOrderMark: options.multiLine, multiLineEnds: neverEnds };
  let last: Records | undefined;
  for await (last of readRecords(split, { ...options, ...rules })) yield last;
  // A compressed file with nothing in it is still one whole text.
  if (options.multiLine && last?.starts.length === 0)
    yield { ...last, starts: Int32Array.of(0), ends: Int32Array.of(0) };
}

function joinedLines({ columns: [column], length }: Batch, lineEnd: string): Uint8Array {
  const texts = column.type === "string" ? withValidUtf8(column) : spellEach(column, String);
  return joinParts([{ texts, label: "", forNull: "" }], length, { opening: "", closing: lineEnd }).bytes;
}

/** One string column, with a row for each line, or with `wholetext` for each file. */
export const textFormat: FileFormat = {
  label: "text",
  optionNames: [...STORAGE_OPTION_NAMES, "wholetext"],
  checkOptions: optionsOf,
  isSplittable: (path, options) => isSplittable(path, optionsOf(options, "read")),
  async *scan({ wanted, options }, split, counters) {
    for await (const records of readLines(split, optionsOf(options, "read"))) {
      counters.bytesRead += records.text.length;
      counters.recordsRead += records.starts.length;
      const { length } = records.starts;
      yield* lent(() => ({ length, columns: wanted.map(() => stringsOfSpans(spansOfRecords(records))) }));
    }
  },
  extension: (options) => textExtension(".txt", optionsOf(options, "write")),
  async encoderFor(fields, given) {
    const options = optionsOf(given, "write");
    if (fields.length > 1)
      throw new SparkError(
        "_LEGACY_ERROR_TEMP_1290",
        `A text file holds one column, not ${fields.length}. Join them with concat_ws().`,
      );
    return linesEncoder("", (batch) => joinedLines(batch, options.lineSeparator ?? "\n"), options);
  },
};
