import { joinParts } from "../../columns/join-texts.js";
import type { Batch } from "../../columns/vector.js";
import { NO_CHARACTER } from "../../functions/csv/dialect.js";
import { fieldQuoter } from "../../functions/csv/quoting.js";
import { SPACE } from "../../functions/csv/fields.js";
import { fieldWriter } from "../../values/fields/field-writer.js";
import type { Field } from "../../values/types.js";
import { CR, LF } from "../text/bytes.js";
import { columnQuoter, type ByteRules } from "../text/quoting.js";
import { hasUsualSpelling, spellColumn } from "../text/spelled.js";
import type { CsvOptions } from "./options.js";

export interface CsvFormatter {
  readonly header: string;
  /** The lines of a batch, in UTF-8. */
  lines(batch: Batch): Uint8Array;
}

const HASH = 35;

/** Says what `fieldQuoter` does about each byte. */
function byteRules(options: CsvOptions, isFirst: boolean): (byte: number) => ByteRules {
  const { quote, escape, escapeOfEscape } = options;
  const comment = options.comment === NO_CHARACTER ? HASH : options.comment;
  const marks = [options.separator, ...(options.lineSeparator ?? "")].map((mark) => Buffer.from(mark));
  const shortMarks = [LF, CR, ...marks.filter(({ length }) => length === 1).map(([byte]) => byte)];
  const startsOfLongMarks = marks.filter(({ length }) => length > 1).map(([byte]) => byte);
  const hasQuotes = quote !== NO_CHARACTER;
  function escapeOf(byte: number): string | undefined {
    if (byte !== quote && byte !== escape) return undefined;
    const mark = byte === quote ? escape : escapeOfEscape;
    return mark === NO_CHARACTER ? undefined : String.fromCharCode(mark, byte);
  }
  return (byte) => ({
    isTrimmedAtStart: options.trimsLeading && byte <= SPACE,
    isTrimmedAtEnd: options.trimsTrailing && byte <= SPACE,
    needsQuotes:
      hasQuotes && (options.quotesAll || shortMarks.includes(byte) || (options.quotesQuotes && byte === quote)),
    needsQuotesAtStart: hasQuotes && (byte === quote || (isFirst && byte === comment)),
    isUnusual: startsOfLongMarks.includes(byte),
    escape: escapeOf(byte),
  });
}

/** Whether numbers, booleans and times in their default spellings are always written as they are. */
function leavesNumbersAlone({ quotesAll, separator, lineSeparator = "", quote, comment }: CsvOptions): boolean {
  return !quotesAll && !/[\w+.:-]/.test(separator + lineSeparator + String.fromCharCode(quote, comment));
}

export function csvFormatter(fields: readonly Field[], options: CsvOptions): CsvFormatter {
  const { separator, quote, lineSeparator = "\n" } = options;
  const quoteField = fieldQuoter(options);
  const names = fields.map(({ name }, index) => quoteField(name, index === 0));

  // An empty line would be skipped when read back, and the row lost.
  const forEmptyField = fields.length === 1 && quote !== NO_CHARACTER ? String.fromCharCode(quote).repeat(2) : "";
  const fieldText = (text: string | null, isFirst: boolean): string => quoteField(text, isFirst) || forEmptyField;
  const [quoteFirst, quoteOther] = [true, false].map((isFirst) =>
    columnQuoter((text) => fieldText(text, isFirst), quote, byteRules(options, isFirst)),
  );

  return {
    header: options.header ? names.join(separator) + lineSeparator : "",
    lines({ columns, length }) {
      const parts = columns.map((column, index) => {
        const isFirst = index === 0;
        const spelled = spellColumn(column, fieldWriter(column.type, options), options);
        const isPlain = hasUsualSpelling(column.type, options) && leavesNumbersAlone(options);
        const texts = isPlain ? spelled : (isFirst ? quoteFirst : quoteOther)(spelled);
        const label = isFirst ? "" : separator;
        return {
          texts,
          label,
          forNull: label + fieldText(null, isFirst),
        };
      });
      return joinParts(parts, length, { opening: "", closing: lineSeparator }).bytes;
    },
  };
}
