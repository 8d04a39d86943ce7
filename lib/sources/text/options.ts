import type { DatePattern } from "../../values/date-pattern.js";
import type { OptionReader } from "../options.js";

// What the formats made of lines have in common: CSV, JSON and plain text.

const MODES = ["PERMISSIVE", "DROPMALFORMED", "FAILFAST"] as const;

export const TEXT_OPTION_NAMES =
  "encoding charset multiLine mode columnNameOfCorruptRecord dateFormat timestampFormat".split(" ");

export interface TextOptions {
  readonly encoding: string;
  readonly multiLine: boolean;
  readonly mode: (typeof MODES)[number];
  /** Whoever has chosen a mode knows that there may be malformed records, and needs no warning. */
  readonly hasChosenMode: boolean;
  readonly corruptRecordColumn: string;
  readonly datePattern?: DatePattern;
  readonly timestampPattern?: DatePattern;
  readonly isGzipped: boolean;
}

function encodingOf(reader: OptionReader): string {
  const label = reader.text("encoding") ?? reader.text("charset") ?? "UTF-8";
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return reader.invalid("encoding", label, "an encoding such as UTF-8, UTF-16 or windows-1252");
  }
}

export function textOptions(reader: OptionReader, purpose: "read" | "write"): TextOptions {
  const encoding = encodingOf(reader);
  if (purpose === "write" && encoding !== "utf-8") reader.invalid("encoding", encoding, "UTF-8 when writing");
  return {
    encoding,
    multiLine: reader.flag("multiLine"),
    mode: reader.choice("mode", MODES),
    hasChosenMode: reader.text("mode") !== undefined,
    corruptRecordColumn: reader.text("columnNameOfCorruptRecord") ?? "_corrupt_record",
    datePattern: reader.pattern("dateFormat"),
    timestampPattern: reader.pattern("timestampFormat"),
    isGzipped: purpose === "write" && reader.choice("compression", ["none", "uncompressed", "gzip"]) === "gzip",
  };
}
