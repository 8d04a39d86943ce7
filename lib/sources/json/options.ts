import type { Options } from "../../plan/query.js";
import type { Settings } from "../../plan/settings.js";
import { SparkError } from "../../values/errors.js";
import { parseDouble } from "../../values/parse.js";
import { OptionReader } from "../options.js";
import { TEXT_OPTION_NAMES, textOptions, type TextOptions } from "../text/options.js";
import { toleranceOf, type Tolerance } from "../unreadable-files.js";

/** The options that are true or false, with their defaults. */
const FLAGS = {
  allowBackslashEscapingAnyCharacter: false,
  allowComments: false,
  allowNonNumericNumbers: true,
  allowNumericLeadingZeros: false,
  allowSingleQuotes: true,
  allowUnquotedControlChars: false,
  allowUnquotedFieldNames: false,
  dropFieldIfAllNull: false,
  ignoreNullFields: true,
  inferTimestamp: false,
  prefersDecimal: false,
  pretty: false,
  primitivesAsString: false,
  // useUnsafeRow picks how Spark holds a row in memory, and changes no result.
  useUnsafeRow: false,
  writeNonAsciiCharacterAsCodePoint: false,
};
type Flags = Readonly<Record<keyof typeof FLAGS, boolean>>;

// These settings have no option in Spark, so they travel to the tasks as options under their own names.
const PARTIAL_RESULTS = "spark.sql.json.enablePartialResults";
const EXACT_STRINGS = "spark.sql.json.enableExactStringParsing";
const EMPTY_STRINGS = "spark.sql.legacy.json.allowEmptyString.enabled";

export const JSON_OPTION_NAMES = [
  ...TEXT_OPTION_NAMES,
  ...Object.keys(FLAGS),
  "maxNestingDepth",
  "maxNumLen",
  "maxStringLen",
  "samplingRatio",
  "singleVariantColumn",
];

export interface JsonOptions extends TextOptions, Tolerance, Flags {
  readonly maxNestingDepth: number;
  readonly maxNumberLength: number;
  readonly maxStringLength: number;
  readonly samplingRatio: number;
  /** Whether an array of records, one of which has a value of the wrong type, still gives a row for each. */
  readonly keepsPartialResults: boolean;
  /** Whether a STRING column has a number, array or object exactly as it was written. */
  readonly keepsExactText: boolean;
  /** Whether "" is a null, and no error, in a column of whole numbers, booleans or arrays. */
  readonly allowsEmptyStrings: boolean;
}

/** The parser recurses once for each level, and the call stack allows about this many levels. */
const DEEPEST_NESTING = 2000;

function limit(reader: OptionReader, name: string, fallback: number): number {
  const value = reader.wholeNumber(name, fallback);
  return value >= 0 ? value : reader.invalid(name, String(value), "0 or more");
}

function samplingRatioOf(reader: OptionReader): number {
  const text = reader.text("samplingRatio") ?? "1";
  return parseDouble(text) ?? reader.invalid("samplingRatio", text, "a number");
}

export function jsonOptions(options: Options, purpose: "read" | "write"): JsonOptions {
  const reader = new OptionReader("JSON", options);
  if (purpose === "read" && reader.text("singleVariantColumn") !== undefined)
    throw new SparkError(
      "UNSUPPORTED_FEATURE.JSON_OPTION",
      "The JSON option singleVariantColumn needs the type VARIANT, which this engine lacks. To get each line whole, use spark.read.text().",
    );
  const flags = Object.entries(FLAGS).map(([name, fallback]) => [name, reader.flag(name, fallback)]);
  const hasEncoding = (reader.text("encoding") ?? reader.text("charset")) !== undefined;
  return {
    ...textOptions(reader, purpose),
    ...toleranceOf(options),
    ...(Object.fromEntries(flags) as Flags),
    maxNestingDepth: Math.min(DEEPEST_NESTING, limit(reader, "maxNestingDepth", 1000)),
    maxNumberLength: limit(reader, "maxNumLen", 1000),
    maxStringLength: limit(reader, "maxStringLen", 2 ** 31 - 1),
    samplingRatio: samplingRatioOf(reader),
    keepsPartialResults: reader.flag(PARTIAL_RESULTS, true),
    // Spark copies the text from the file's bytes, which its parser does not have once a decoder stands before it.
    keepsExactText: reader.flag(EXACT_STRINGS, true) && !hasEncoding,
    allowsEmptyStrings: reader.flag(EMPTY_STRINGS),
  };
}

export function jsonOptionsFromSettings(settings: Settings, purpose: "read" | "write"): Options {
  if (purpose === "write") return { ignorenullfields: String(settings["spark.sql.jsonGenerator.ignoreNullFields"]) };
  const keys = [PARTIAL_RESULTS, EXACT_STRINGS, EMPTY_STRINGS] as const;
  return Object.fromEntries(keys.map((key) => [key.toLowerCase(), String(settings[key])]));
}
