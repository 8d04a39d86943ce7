import type { Options } from "../../plan/query.js";
import { OptionReader } from "../options.js";
import { textOptions, type TextOptions } from "../text/options.js";

/** Stands for a quote, escape or comment character that is turned off. No byte equals it. */
export const NO_CHARACTER = -1;

export interface CsvOptions extends TextOptions {
  readonly separator: string;
  readonly quote: number;
  readonly escape: number;
  readonly comment: number;
  readonly header: boolean;
  readonly inferSchema: boolean;
  readonly nullValue: string;
  readonly trimsLeading: boolean;
  readonly trimsTrailing: boolean;
  readonly quotesAll: boolean;
}

export function csvOptions(options: Options, purpose: "read" | "write"): CsvOptions {
  const reader = new OptionReader("CSV", options);
  const character = (name: string, fallback: string): number => {
    const value = reader.text(name) ?? fallback;
    if (value === "" || value === "\0") return NO_CHARACTER;
    return Buffer.byteLength(value) === 1
      ? value.charCodeAt(0)
      : reader.invalid(name, value, "one ASCII character, or empty");
  };
  const separator = (reader.text("sep") ?? reader.text("delimiter") ?? ",").replaceAll("\\t", "\t");
  return {
    ...textOptions(reader, purpose),
    separator: /^[^\r\n]+$/.test(separator)
      ? separator
      : reader.invalid("sep", separator, "some text without a line break"),
    quote: character("quote", '"'),
    escape: character("escape", "\\"),
    comment: character("comment", ""),
    header: reader.flag("header"),
    inferSchema: reader.flag("inferSchema"),
    nullValue: reader.text("nullValue") ?? "",
    // Spark trims when it writes and not when it reads.
    trimsLeading: reader.flag("ignoreLeadingWhiteSpace", purpose === "write"),
    trimsTrailing: reader.flag("ignoreTrailingWhiteSpace", purpose === "write"),
    quotesAll: reader.flag("quoteAll"),
  };
}
