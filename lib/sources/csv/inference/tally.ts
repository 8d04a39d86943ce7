import { constantVector } from "../../../columns/build.js";
import { parseSpans } from "../../../columns/from-text.js";
import { isValid, stringReader, type StringVector, type Vector } from "../../../columns/vector.js";
import { tightestCommonType } from "../../../functions/coercion.js";
import { ISO_DATE } from "../../../values/fields/datetime-options.js";
import { fitsInt } from "../../../values/long.js";
import { decimalOf, isDecimal, sameType, type DataType, type DecimalType } from "../../../values/types.js";
import { isDatetime, isNumeric } from "../../../values/type-traits.js";
import { hasUsualSpelling } from "../../text/spelled.js";
import type { Cells } from "../cells.js";
import { isNull, stringColumn } from "../convert.js";
import type { CsvOptions } from "../options.js";
import type { CsvRecords } from "../records.js";
import {
  FRACTION_READINGS,
  MAYBE_THOUSANDS,
  TIMESTAMP_READINGS,
  WHOLE_NUMBER_READINGS,
  WITH_COMMA,
  WITH_POINT,
  type Classification,
} from "./readings.js";
import { sumOf } from "../../../values/sum.js";
import { wholeDecimalType } from "../../../functions/csv/cell-types.js";

// Inference keeps a tally for each column. Besides the narrowest type so far, the tally groups the values by their
// readings (readings.ts) and remembers the first of each group. That is enough to say later which value made a column
// text, and on what line, without keeping the values.

/** A value, and where its record starts. */
export interface Occurrence {
  readonly text: string;
  readonly path: string;
  readonly offset: number;
  /** The first byte of the record. */
  readonly lineStart: number;
  readonly startsFile: boolean;
}

/** The values of a column that have the same readings. */
export interface ValueGroup {
  readonly readings: readonly string[];
  readonly first: Occurrence;
  count: number;
  /** Whether every value in the group is known to have the same text as the first. */
  haveSameText: boolean;
  haveSameLineStart: boolean;
}

/** Ways of writing a number that lose something once it is read as one. */
const LOSSES = {
  padded: /^0\d+$/,
  long: /^[+-]?\d{16,}$/,
  lettered: /^\d+[dDfF]$/,
  grouped: MAYBE_THOUSANDS,
};
export type Loss = keyof typeof LOSSES;
export const LOSS_NAMES = Object.keys(LOSSES) as Loss[];

/** What has been seen of a column. */
export interface ColumnFindings {
  /** The narrowest type of its values, or "void" if there are none. */
  type: DataType;
  /** The narrowest type of those of its values that are numbers. */
  numberType: DataType;
  /** Whether so many of the column's values can only be text that the counting stopped. */
  isRealText: boolean;
  readonly groups: ValueGroup[];
  readonly losses: Partial<Record<Loss, string>>;
  /** The characters that its numbers have beside digits, such as a currency or a comma. */
  symbols: string;
}

/** The digits that Spark sets aside for a type of whole numbers, when it meets a decimal. */
function wholeDigitsOf(type: DataType): number | undefined {
  if (isDecimal(type)) return type.precision;
  if (type === "int") return 10;
  return type === "long" ? 20 : undefined;
}

function mergedWithDecimal({ precision }: DecimalType, other: DataType): DataType {
  if (other === "double") return other;
  const digits = other === "void" ? 0 : wholeDigitsOf(other);
  return digits === undefined ? "string" : decimalOf(Math.max(precision, digits), 0);
}

export function mergedType(a: DataType, b: DataType, options: CsvOptions): DataType {
  if (sameType(a, b)) return a;
  if (isDecimal(a)) return mergedWithDecimal(a, b);
  if (isDecimal(b)) return mergedWithDecimal(b, a);
  if (isDatetime(a) && isDatetime(b) && !options.readsDatesAsTimestamps) return "string";
  return tightestCommonType(a, b, "ansi") ?? "string";
}

/** A column is real text once it has this many values with no reading, if they are also this share of it. */
const REAL_TEXT_COUNT = 500;
const REAL_TEXT_SHARE = 0.2;

/** What a task finds is sent to the driver, so only the start of a long value is kept. */
const LONGEST_OCCURRENCE = 200;

const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** Counts the values of one column by their readings, and finds the column's type on the way. */
export class ColumnTally {
  readonly findings: ColumnFindings = {
    type: "void",
    numberType: "void",
    isRealText: false,
    groups: [],
    losses: {},
    symbols: "",
  };
  private readonly groups = new Map<readonly string[], ValueGroup>();

  constructor(
    private readonly classify: (text: string) => Classification,
    private readonly options: CsvOptions,
  ) {}

  add(cells: Cells, records: CsvRecords): void {
    const { bytes, starts, ends } = cells;
    const nullValue = Buffer.from(this.options.nullValue);
    let texts: StringVector | undefined;
    let textAt: ((row: number) => string) | undefined;
    const groupsByCode: (ValueGroup | undefined)[] = [];
    const groupOfTimestamp = this.timestampFinder(cells);
    for (let row = 0; row < starts.length; row++) {
      if (starts[row] === ends[row] || isNull(cells, row, nullValue)) continue;
      let group = this.groupOfPlainNumber(bytes, starts[row], ends[row]) ?? groupOfTimestamp(row);
      if (!group) {
        // Each distinct text is classified once.
        texts ??= stringColumn(cells, nullValue);
        textAt ??= stringReader(texts);
        const code = (texts.codes as Int32Array)[row];
        group = groupsByCode[code] ?? this.groupOfText(textAt(row), records, row);
        groupsByCode[code] = group;
      }
      group.count++;
      if (records.text[records.starts[row]] !== group.first.lineStart) group.haveSameLineStart = false;
    }
    this.findings.isRealText = this.hasMuchText();
  }

  /**
   * A fast path for plain numbers, which decodes no text. It gives undefined for a value that could change the column's
   * findings.
   */
  private groupOfPlainNumber(bytes: Uint8Array, start: number, end: number): ValueGroup | undefined {
    const { numberType, losses } = this.findings;
    const whole = plainWholeNumber(bytes, start, end);
    let readings = WHOLE_NUMBER_READINGS;
    if (Number.isNaN(whole)) {
      if (numberType !== "double" || !isPlainFraction(bytes, start, end)) return undefined;
      if (!isMaybeThousands(bytes, start, end)) readings = FRACTION_READINGS;
    } else {
      const isNewlyPadded = bytes[start] === ZERO && end - start > 1 && !losses.padded;
      const widensType = isDecimal(numberType)
        ? end - start > numberType.precision
        : numberType === "void" || (numberType === "int" && !fitsInt(whole));
      if (isNewlyPadded || widensType) return undefined;
    }
    const group = this.groups.get(readings);
    if (group) group.haveSameText = false;
    return group;
  }

  /**
   * A fast path for timestamps, which seldom repeat. Once the column has had two that differ, one more that is spelled
   * in the usual way only adds to their count. The function gives undefined for any other value.
   */
  private timestampFinder(cells: Cells): (row: number) => ValueGroup | undefined {
    const { options } = this;
    if (!hasUsualSpelling("timestamp", options) || !hasUsualSpelling("date", options)) return () => undefined;
    let timestamps: Vector | undefined;
    return (row) => {
      const group = this.groups.get(TIMESTAMP_READINGS);
      if (!group || group.haveSameText || cells.ends[row] - cells.starts[row] <= ISO_DATE.length) return undefined;
      timestamps ??= parseSpans(cells, "timestamp", "plain", ({ length }) => constantVector("timestamp", null, length));
      return isValid(timestamps.validity, row) ? group : undefined;
    };
  }

  private groupOfText(text: string, records: CsvRecords, row: number): ValueGroup {
    const { findings } = this;
    const { type: ownType, readings } = this.classify(text);
    // Once a column has a decimal, Spark counts the digits of its whole numbers.
    const type = (isDecimal(findings.type) && wholeDecimalType(text)) || ownType;
    findings.type = mergedType(findings.type, type, this.options);
    if (isNumeric(type)) {
      findings.numberType = mergedType(findings.numberType, type, this.options);
      for (const loss of LOSS_NAMES) if (LOSSES[loss].test(text)) findings.losses[loss] ??= text;
    } else if (readings.includes(WITH_POINT) || readings.includes(WITH_COMMA)) {
      for (const symbol of text.replace(/\d/g, "")) if (!findings.symbols.includes(symbol)) findings.symbols += symbol;
    }

    let group = this.groups.get(readings);
    if (!group) {
      const start = records.starts[row];
      const first = {
        text: text.slice(0, LONGEST_OCCURRENCE),
        path: records.path,
        offset: records.offset + start,
        lineStart: records.text[start],
        startsFile: records.offset === 0 && row === 0,
      };
      group = { readings, first, count: 0, haveSameText: true, haveSameLineStart: true };
      this.groups.set(readings, group);
      findings.groups.push(group);
    }
    if (text !== group.first.text) group.haveSameText = false;
    return group;
  }

  private hasMuchText(): boolean {
    const { groups } = this.findings;
    const unread = countOf(groups.filter(({ readings }) => readings.length === 0));
    return unread >= REAL_TEXT_COUNT && unread >= REAL_TEXT_SHARE * countOf(groups);
  }
}

export const countOf = (groups: readonly ValueGroup[]): number => sumOf(groups, ({ count }) => count);

const afterMinus = (bytes: Uint8Array, start: number): number => (bytes[start] === MINUS ? start + 1 : start);

function afterDigits(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) at++;
  return at;
}

/** A whole number of up to 15 digits, which a double holds exactly, or NaN for anything else. */
function plainWholeNumber(bytes: Uint8Array, start: number, end: number): number {
  const first = afterMinus(bytes, start);
  if (first >= end || end - first > 15) return NaN;
  let size = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    size = size * 10 + digit;
  }
  return first === start ? size : -size;
}

/** Whether the bytes are only digits after any minus, but for one point before the last of them. */
function isPlainFraction(bytes: Uint8Array, start: number, end: number): boolean {
  const point = afterDigits(bytes, afterMinus(bytes, start), end);
  return point + 1 < end && bytes[point] === POINT && afterDigits(bytes, point + 1, end) === end;
}

/** Tests the bytes of a plain number as the pattern MAYBE_THOUSANDS would test its text. */
function isMaybeThousands(bytes: Uint8Array, start: number, end: number): boolean {
  const first = afterMinus(bytes, start);
  const point = end - 4;
  return point > first && point <= first + 3 && bytes[point] === POINT && bytes[first] !== ZERO;
}
