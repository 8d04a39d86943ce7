import { SparkError } from "../../values/errors.js";
import type { OptionReader } from "../options.js";
import { JAVA_CHARSETS } from "./charsets.js";
import type { WrittenCodec } from "./codecs.js";

// How the text of a CSV, JSON or plain text file is stored as bytes.

export const STORAGE_OPTION_NAMES = ["encoding", "charset", "lineSep"];

export interface StorageOptions {
  /** The name of the character set, in lower case. */
  readonly encoding: string;
  /** What ends a record. Without it LF, CR and CRLF all do, and LF is written. */
  readonly lineSeparator?: string;
  /** The codec to write with. When reading, the ending of a file's name decides. */
  readonly codec?: WrittenCodec;
}

function invalidCharset(label: string, expected: string): SparkError {
  return new SparkError("INVALID_PARAMETER_VALUE.CHARSET", `The option encoding must be ${expected}, not '${label}'.`);
}

/** Spark takes only Java's standard charsets. We also read those that browsers know, such as windows-1252. */
function charsetNamed(label: string): string {
  if (JAVA_CHARSETS.includes(label.toLowerCase())) return label.toLowerCase();
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw invalidCharset(label, "an encoding such as UTF-8, UTF-16 or ISO-8859-1");
  }
}

function encodingOf(reader: OptionReader, purpose: "read" | "write"): string {
  const label = reader.text("encoding") ?? reader.text("charset") ?? "UTF-8";
  const encoding = charsetNamed(label);
  if (purpose === "read" || JAVA_CHARSETS.includes(encoding)) return encoding;
  throw invalidCharset(label, `one of ${JAVA_CHARSETS.join(", ").toUpperCase()} when writing`);
}

/** The codec for each value of the option compression, in lower case. The value may be the name of Hadoop's class. */
const WRITTEN_CODECS = new Map<string, WrittenCodec | undefined>([
  ["none", undefined],
  ["uncompressed", undefined],
  ["gzip", "gzip"],
  ["deflate", "deflate"],
  ["org.apache.hadoop.io.compress.gzipcodec", "gzip"],
  ["org.apache.hadoop.io.compress.deflatecodec", "deflate"],
  ["org.apache.hadoop.io.compress.defaultcodec", "deflate"],
]);

function codecOf(reader: OptionReader): WrittenCodec | undefined {
  const name = reader.text("compression") ?? "none";
  if (WRITTEN_CODECS.has(name.toLowerCase())) return WRITTEN_CODECS.get(name.toLowerCase());
  throw new SparkError(
    "CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION",
    `The codec ${name} is not available for writing text. Set the option compression to gzip, deflate or none.`,
  );
}

export function storageOptions(reader: OptionReader, purpose: "read" | "write"): StorageOptions {
  const lineSeparator = reader.text("lineSep");
  if (lineSeparator === "") reader.invalid("lineSep", lineSeparator, "at least one character");
  return {
    encoding: encodingOf(reader, purpose),
    lineSeparator,
    codec: purpose === "write" ? codecOf(reader) : undefined,
  };
}
