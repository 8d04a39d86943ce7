import { buildVector } from "../../columns/build.js";
import { parseSpans } from "../../columns/from-text.js";
import { KernelTable } from "../../columns/kernel-table.js";
import { addressOf, intsFrom, resultAt, kernels, scratchBytes, withKernels } from "../../columns/kernels.js";
import { spansIn, takeSpans } from "../../columns/spans.js";
import { validityFrom } from "../../columns/validity.js";
import { entryCount, isValid, stringReader, type StringVector, type Vector } from "../../columns/vector.js";
import { isFractional } from "../../values/type-traits.js";
import { isDecimal, type DataType, type Value } from "../../values/types.js";
import { fieldParser } from "../../values/fields/field-parser.js";
import { readsUsualSpelling } from "../text/spelled.js";
import type { Cells } from "./cells.js";
import { ABSENT } from "../../functions/csv/fields.js";
import type { CsvOptions } from "./options.js";

export function isNull({ bytes, starts, ends }: Cells, row: number, nullValue: Uint8Array): boolean {
  const start = starts[row];
  if (start === ABSENT) return true;
  if (ends[row] - start !== nullValue.length) return false;
  for (let index = 0; index < nullValue.length; index++) if (bytes[start + index] !== nullValue[index]) return false;
  return true;
}

export function stringColumn({ bytes, starts, ends }: Cells, nullValue: Uint8Array): StringVector {
  const { length } = starts;
  return withKernels(() => {
    const table = new KernelTable();
    const codes = scratchBytes(4 * length);
    const [text, from, to, nullText] = [bytes, starts, ends, nullValue].map(addressOf);
    const validity = validityFrom(length, (bits) =>
      kernels.codeCells(table.address, text, from, to, length, nullText, nullValue.length, codes, bits),
    );
    const entries = table.entries();
    table.end();
    return {
      type: "string",
      length,
      validity,
      entries,
      codes: resultAt(Int32Array, codes, length),
    };
  });
}

/** Called for each field that is not of its column's type. The field becomes null. */
export type OnMalformed = (row: number, text: string) => void;

/** Called for each decimal that has a comma which hardly separates thousands. Spark drops it, so 12,50 is 1250. */
export type OnDecimalComma = (row: number, text: string) => void;

const DECIMAL_COMMA = /,(\d{1,2}|\d{4,})$/;

/** Whether text such as -999 stands for NaN or an infinity. */
const hasNumeralForSpecialNumber = ({ specialNumbers }: CsvOptions): boolean =>
  [...specialNumbers.keys()].some((text) => /\d/.test(text));

/** The full parser is slow, and the values that need it often repeat, so each distinct text is parsed once. */
export function parsedColumn(
  cells: Cells,
  type: DataType,
  options: CsvOptions,
  onMalformed: OnMalformed,
  onDecimalComma: OnDecimalComma,
): Vector {
  const texts = stringColumn(cells, Buffer.from(options.nullValue));
  const codes = texts.codes as Int32Array;
  const read = stringReader(texts);
  const parse = fieldParser(type, options);
  const dropsCommas = isDecimal(type) && options.locale === "en-US";
  const parsed = new Array<Value | undefined>(entryCount(texts.entries));
  return buildVector(type, texts.length, (row) => {
    if (!isValid(texts.validity, row)) return null;
    const value = parsed[codes[row]] ?? parse(read(row));
    parsed[codes[row]] = value;
    if (value === null) onMalformed(row, read(row));
    else if (dropsCommas && DECIMAL_COMMA.test(read(row))) onDecimalComma(row, read(row));
    return value;
  });
}

/** The same cells, with those absent that hold the text which stands for null. */
function withoutNullText(cells: Cells, nullValue: Uint8Array): Cells {
  const starts = intsFrom(cells.starts.length, (address) =>
    kernels.dropNullSpans(...spansIn(cells), addressOf(nullValue), nullValue.length, address),
  );
  return { ...cells, starts };
}

export function convertColumn(
  cells: Cells,
  type: DataType,
  options: CsvOptions,
  onMalformed: OnMalformed,
  onDecimalComma: OnDecimalComma,
): Vector {
  const nullValue = Buffer.from(options.nullValue);
  if (type === "string" || type === "binary") return { ...stringColumn(cells, nullValue), type };
  if (!readsUsualSpelling(type, options) || (isFractional(type) && hasNumeralForSpecialNumber(options)))
    return parsedColumn(cells, type, options, onMalformed, onDecimalComma);
  return parseSpans(withoutNullText(cells, nullValue), type, "plain", (rows) =>
    parsedColumn(
      takeSpans(cells, rows),
      type,
      options,
      (index, text) => onMalformed(rows[index], text),
      (index, text) => onDecimalComma(rows[index], text),
    ),
  );
}
