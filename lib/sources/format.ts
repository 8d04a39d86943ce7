import type { Batch } from "../columns/vector.js";
import type { Batches } from "../operators/operator.js";
import type { Attribute, Expression } from "../plan/expression.js";
import type { Options } from "../plan/query.js";
import type { Settings } from "../plan/settings.js";
import type { Field } from "../values/types.js";
import type { FileSplit } from "./splits.js";

export interface ReadCounters {
  bytesRead: number;
  recordsRead: number;
  rowGroupsRead: number;
  rowGroupsSkipped: number;
}

/** What a scan wants of a file. */
export interface ScanRequest {
  /** All the columns that the files are taken to have. */
  readonly fields: readonly Field[];
  /** Whether `fields` were inferred from the files, and not given as a schema. */
  readonly isInferred: boolean;
  readonly wanted: readonly Attribute[];
  /**
   * The pushed filters. A format may drop rows that fail them, but need not, since a Filter above the scan tests them
   * again.
   */
  readonly filters: readonly Expression[];
  readonly options: Options;
}

/** Turns rows into the bytes of one file, handing them to `emit` as it goes. */
export interface FileEncoder {
  write(batch: Batch): void;
  finish(): void;
}

export interface FileFormat {
  /** The format's name, as messages spell it. */
  readonly label: string;
  readonly optionNames: readonly string[];
  /** Throws if an option has a value that cannot be used. */
  checkOptions(options: Options, purpose: "read" | "write"): void;
  /**
   * The session's settings for this format, as options with lower-case names. An option that is given wins over them.
   */
  optionsFromSettings?(settings: Settings, purpose: "read" | "write"): Options;
  isSplittable(path: string, options: Options): boolean;
  scan(request: ScanRequest, split: FileSplit, counters: ReadCounters): Batches;
  /** How a written file's name ends, such as `.snappy.parquet`. */
  extension(options: Options): string;
  encoderFor(fields: readonly Field[], options: Options): Promise<(emit: (bytes: Uint8Array) => void) => FileEncoder>;
}
