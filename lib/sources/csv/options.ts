import type { Options } from "../../plan/query.js";
import { compileDatePattern, type DatePattern } from "../../values/date-pattern.js";
import { nearest, SparkError, warn } from "../../values/errors.js";

const MODES = ["PERMISSIVE", "DROPMALFORMED", "FAILFAST"] as const;

const NAMES = (
  "sep delimiter quote escape comment header inferSchema multiLine mode nullValue dateFormat timestampFormat encoding " +
  "charset ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace columnNameOfCorruptRecord quoteAll recursiveFileLookup"
).split(" ");

/** Stands for a quote, escape or comment character that is turned off. No byte equals it. */
export const NO_CHARACTER = -1;

export interface CsvOptions {
  readonly separator: string;
  readonly quote: number;
  readonly escape: number;
  readonly comment: number;
  readonly header: boolean;
  readonly inferSchema: boolean;
  readonly multiLine: boolean;
  readonly mode: (typeof MODES)[number];
  readonly nullValue: string;
  readonly datePattern?: DatePattern;
  readonly timestampPattern?: DatePattern;
  readonly encoding: string;
  readonly trimsLeading: boolean;
  readonly trimsTrailing: boolean;
  readonly corruptRecordColumn: string;
  readonly quotesAll: boolean;
}

export function warnOfUnknownOptions(options: Options): void {
  for (const name of Object.keys(options)) {
    if (NAMES.some((known) => known.toLowerCase() === name)) continue;
    warn(
      `The CSV option "${name}" is unknown here and has no effect. The nearest known one is "${nearest(name, NAMES)}".`,
    );
  }
}

function invalid(name: string, value: string, expected: string): never {
  throw new SparkError("INVALID_OPTION_VALUE", `The CSV option ${name} must be ${expected}, not '${value}'.`);
}

function canonicalEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return invalid("encoding", label, "an encoding such as UTF-8, UTF-16 or windows-1252");
  }
}

export function csvOptions(options: Options, purpose: "read" | "write"): CsvOptions {
  const given = (name: string): string | undefined => options[name.toLowerCase()];
  const flag = (name: string, fallback = false): boolean => {
    const value = given(name) ?? String(fallback);
    return /^(true|false)$/i.test(value) ? value.toLowerCase() === "true" : invalid(name, value, "true or false");
  };
  const character = (name: string, fallback: string): number => {
    const value = given(name) ?? fallback;
    if (value === "" || value === "\0") return NO_CHARACTER;
    return Buffer.byteLength(value) === 1 ? value.charCodeAt(0) : invalid(name, value, "one ASCII character, or empty");
  };
  const pattern = (name: string): DatePattern | undefined =>
    given(name) ? compileDatePattern(given(name) as string) : undefined;
  const separator = (given("sep") ?? given("delimiter") ?? ",").replaceAll("\\t", "\t");
  const mode = given("mode") ?? "PERMISSIVE";
  const encoding = canonicalEncoding(given("encoding") ?? given("charset") ?? "UTF-8");
  if (purpose === "write" && encoding !== "utf-8") invalid("encoding", encoding, "UTF-8 when writing");
  return {
    separator: /^[^\r\n]+$/.test(separator) ? separator : invalid("sep", separator, "some text without a line break"),
    quote: character("quote", '"'),
    escape: character("escape", "\\"),
    comment: character("comment", ""),
    header: flag("header"),
    inferSchema: flag("inferSchema"),
    multiLine: flag("multiLine"),
    mode: MODES.find((known) => known === mode.toUpperCase()) ?? invalid("mode", mode, `one of ${MODES.join(", ")}`),
    nullValue: given("nullValue") ?? "",
    datePattern: pattern("dateFormat"),
    timestampPattern: pattern("timestampFormat"),
    encoding,
    // Spark trims when it writes and not when it reads.
    trimsLeading: flag("ignoreLeadingWhiteSpace", purpose === "write"),
    trimsTrailing: flag("ignoreTrailingWhiteSpace", purpose === "write"),
    corruptRecordColumn: given("columnNameOfCorruptRecord") ?? "_corrupt_record",
    quotesAll: flag("quoteAll"),
  };
}
