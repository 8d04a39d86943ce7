import type { FormatName, Options } from "../plan/query.js";
import { warn } from "../values/errors.js";

// A table's files are read with the options of its entry, so those must be the options that every file was written
// with.

const namesOf = (list: string): string[] => list.toLowerCase().split(" ");

const SHARED = "basePath recursiveFileLookup compression maxRecordsPerFile partitionOverwriteMode";
const TEXT = "multiLine mode columnNameOfCorruptRecord dateFormat timestampFormat";
const CSV =
  "sep delimiter quote escape comment header inferSchema nullValue ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace quoteAll";

/**
 * The options that a version 1 table's files were really written with. The encoding is not among them, since those
 * files are always in UTF-8.
 */
const FOLLOWED_IN_VERSION_1: Readonly<Record<FormatName, readonly string[]>> = {
  csv: namesOf(`${SHARED} ${TEXT} ${CSV}`),
  json: namesOf(`${SHARED} ${TEXT} ignoreNullFields`),
  parquet: namesOf(`${SHARED} mergeSchema parquet.block.size parquet.block.row.count.limit`),
  avro: namesOf(SHARED),
  text: namesOf(SHARED),
};

/** An entry of version 1 lists every option that was given, even those that its files were written without. */
export function optionsOfVersion1(format: FormatName, stored: Options): Options {
  return Object.fromEntries(Object.entries(stored).filter(([name]) => FOLLOWED_IN_VERSION_1[format].includes(name)));
}

/** Options that affect only writing. A reader need not know whether a file was written with them. */
const WRITER_ONLY = namesOf(
  "compression maxRecordsPerFile partitionOverwriteMode quoteAll ignoreNullFields ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace",
);

/** The options for files that are added to a table. As in Spark, the table's own decide how the rows are spelled. */
export function optionsForAppend(table: string, own: Options, given: Options): Options {
  const isWriterOnly = (name: string): boolean => WRITER_ONLY.includes(name) || name.startsWith("parquet.");
  const allowed = Object.entries(given).filter(([name]) => isWriterOnly(name));
  const ignored = Object.keys(given).filter((name) => !isWriterOnly(name) && given[name] !== own[name]);
  if (ignored.length > 0)
    warn(
      `The table \`${table}\` keeps the options that it was created with, so this append ignores ${ignored.join(", ")}.`,
    );
  return { ...Object.fromEntries(allowed), ...own };
}
