import type { DataType } from "../../../values/types.js";
import type { CsvOptions } from "../options.js";
import { datePatternFinder } from "./date-spellings.js";
import { cellTypeFinder } from "../../../functions/csv/cell-types.js";

// A reading is a way to take a text as something other than text. A text can have several: 03/04/2021 has the readings
// dd/MM/yyyy and MM/dd/yyyy, and 1,500 is a number with a decimal point or with a decimal comma.

/** The named readings. Any other reading is a datetime pattern. */
export const NUMBER = "number";
export const BOOLEAN = "boolean";
export const DATE = "date";
export const TIMESTAMP = "timestamp";
/** Numbers with thousands separators, a currency or a percent sign, by their decimal mark. */
export const WITH_POINT = "decimal point";
export const WITH_COMMA = "decimal comma";
/** A word for no value, such as NA. It counts neither for nor against any other reading. */
export const NO_VALUE = "no value";

export const WHOLE_NUMBER_READINGS = [NUMBER, WITH_POINT, WITH_COMMA];
export const FRACTION_READINGS = [NUMBER, WITH_POINT];
const BOOLEAN_READINGS = [BOOLEAN];
const DATE_READINGS = [DATE, TIMESTAMP];
const ONLY_DATE_READINGS = [DATE];
export const TIMESTAMP_READINGS = [TIMESTAMP];
const POINT_READINGS = [WITH_POINT];
const COMMA_READINGS = [WITH_COMMA];
const EITHER_MARK_READINGS = [WITH_POINT, WITH_COMMA];
const NO_VALUE_READINGS = [NO_VALUE];

const NO_VALUE_WORD = /^(#?N\/A|NA|n\.a\.|null|\(null\)|none|nan|NaT|<NA>|\\N|--?|[?.–—]| +)$/i;

/** Takes off a sign or an accountant's brackets, and a currency or a percent sign. */
const DECORATED = /^ *(\()?[-+−]?(?:\p{Sc}\s?)?[-−]?(\d(?:[\d.,'’\s]*\d)?)(?:\s?[%\p{Sc}])?(\))? *$/u;
const DIGITS_WITH_POINT = /^(?:\d+|[1-9]\d{0,2}([,'’\s])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?$/;
const DIGITS_WITH_COMMA = /^(?:\d+|[1-9]\d{0,2}([.'’\s])\d{3}(?:\1\d{3})*)(?:,\d+)?$/;
const PHONE_NUMBER = /^\+?\d{3}( \d{3}){2,}$/;

function decoratedNumberReadings(text: string): readonly string[] | undefined {
  const match = DECORATED.exec(text);
  if (!match || Boolean(match[1]) !== Boolean(match[3]) || PHONE_NUMBER.test(text)) return undefined;
  const fitsComma = DIGITS_WITH_COMMA.test(match[2]);
  if (DIGITS_WITH_POINT.test(match[2])) return fitsComma ? EITHER_MARK_READINGS : POINT_READINGS;
  return fitsComma ? COMMA_READINGS : undefined;
}

export interface Classification {
  /** The narrowest type that reads the text, with the options as they are. */
  readonly type: DataType;
  /** The text's readings. Texts with the same readings share one array, so the array can be the key of a Map. */
  readonly readings: readonly string[];
}

const WHOLE_NUMBER = /^[+-]?\d+$/;
/** Matches a number such as 1.500, which in much of the world is fifteen hundred. */
export const MAYBE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

export function textClassifier(options: CsvOptions): (text: string) => Classification {
  const typeOf = cellTypeFinder(options);
  const datePatternsOf = datePatternFinder();

  const combinedReadings = new Map<readonly string[], readonly string[]>();

  /**
   * A pattern that was given may be the wrong one, and still read some of the values: 03/04/2021, but not 25/04/2021.
   */
  function withOtherPatterns(readings: readonly string[], text: string): readonly string[] {
    const patterns = datePatternsOf(text);
    if (patterns.length === 0) return readings;
    if (!combinedReadings.has(patterns)) combinedReadings.set(patterns, [...readings, ...patterns]);
    return combinedReadings.get(patterns) as readonly string[];
  }

  function readingsOf(text: string, type: DataType): readonly string[] {
    switch (type) {
      case "boolean":
        return BOOLEAN_READINGS;
      case "date":
        if (options.readsDatesAsTimestamps) return DATE_READINGS;
        return withOtherPatterns(ONLY_DATE_READINGS, text);
      case "timestamp":
        return options.timestampPattern ? withOtherPatterns(TIMESTAMP_READINGS, text) : TIMESTAMP_READINGS;
      case "string":
        return NO_VALUE_WORD.test(text) ? NO_VALUE_READINGS : (decoratedNumberReadings(text) ?? datePatternsOf(text));
      default:
        return WHOLE_NUMBER.test(text) || MAYBE_THOUSANDS.test(text) ? WHOLE_NUMBER_READINGS : FRACTION_READINGS;
    }
  }

  return (text) => {
    const type = typeOf(text);
    return { type, readings: readingsOf(text, type) };
  };
}
