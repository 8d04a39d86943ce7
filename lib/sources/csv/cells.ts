import { fillWith } from "../../columns/arrays.js";
import {
  addressOf,
  resultAt,
  kernels,
  scratchBytes,
  viewOf,
  withKernels,
  type Address,
} from "../../columns/kernels.js";
import { columnsOfSpans, type ByteSpans } from "../../columns/spans.js";
import { NO_CHARACTER } from "../../functions/csv/dialect.js";
import { ABSENT, FieldReader } from "../../functions/csv/fields.js";
import type { CsvOptions } from "./options.js";
import type { CsvRecords } from "./records.js";

/** Where one column's fields lie in `bytes`. An absent field starts at -1. */
export type Cells = ByteSpans;

/** The field count of a record that `findPlainCells` leaves to `FieldReader`. */
const UNREAD = -1;

/** Whether the escape escapes itself, as it does by default, and differs from the separator, as the quote does. */
function hasUsualEscapes({ separator, quote, escape, escapeOfEscape }: CsvOptions): boolean {
  const isMark = [quote, escape].includes(separator.charCodeAt(0));
  return !isMark && escapeOfEscape === (escape === quote ? NO_CHARACTER : escape);
}

/** Nearly every record has no stray quotes. For those this does what `FieldReader` would, 16 bytes at a time. */
function findPlainCells(
  records: CsvRecords,
  positions: readonly number[],
  lastPosition: number,
  options: CsvOptions,
): ByteSpans & { readonly fieldCounts: Int32Array } {
  const { separator, quote, escape, emptyValue, trimsLeading, trimsTrailing } = options;
  const { text } = records;
  const { length } = records.starts;
  const cells = length * positions.length;
  return withKernels(() => {
    const starts = scratchBytes(4 * cells);
    const ends = scratchBytes(4 * cells);
    const counts = scratchBytes(4 * length);
    fillWith(viewOf(Int32Array, starts, cells), ABSENT);
    const fieldCounts = fillWith(viewOf(Int32Array, counts, length), UNREAD);

    function findUnread(bytes: Address, spareBytes: number): void {
      kernels.findCells(
        bytes,
        addressOf(records.starts),
        addressOf(records.ends),
        length,
        addressOf(Int32Array.from([...positions, -1])),
        lastPosition,
        separator.charCodeAt(0),
        quote,
        escape,
        emptyValue ? 1 : 0,
        spareBytes,
        starts,
        ends,
        counts,
      );
    }

    /** Gives the text, followed by as much again for the fields that have lost their escapes. */
    function findEscaped(): Uint8Array {
      const doubled = scratchBytes(2 * text.length);
      kernels.copy(doubled, addressOf(text), text.length);
      findUnread(doubled, text.length);
      return resultAt(Uint8Array, doubled, 2 * text.length);
    }

    const suitsKernel = Buffer.byteLength(separator) === 1 && !trimsLeading && !trimsTrailing;
    if (suitsKernel) findUnread(addressOf(text), 0);
    const mayHaveEscapes = suitsKernel && hasUsualEscapes(options) && fieldCounts.includes(UNREAD);
    return {
      bytes: mayHaveEscapes ? findEscaped() : text,
      starts: resultAt(Int32Array, starts, cells),
      ends: resultAt(Int32Array, ends, cells),
      fieldCounts: resultAt(Int32Array, counts, length),
    };
  });
}

/**
 * Finds the fields at the given positions, which rise. A record is read no further than the last of them, unless
 * `countsFields` is set: this is why selecting fewer columns makes even a CSV scan cheaper.
 */
export function findCells(
  records: CsvRecords,
  positions: readonly number[],
  countsFields: boolean,
  options: CsvOptions,
): { columns: Cells[]; fieldCounts: Int32Array } {
  const { length } = records.starts;
  const lastPosition = countsFields ? 2 ** 30 : (positions.at(-1) ?? -1);
  const { bytes: text, starts, ends, fieldCounts } = findPlainCells(records, positions, lastPosition, options);
  const fields = new FieldReader({ ...records, text }, options);
  for (let row = fieldCounts.indexOf(UNREAD); row >= 0; row = fieldCounts.indexOf(UNREAD, row + 1)) {
    const limit = records.ends[row];
    let position = 0;
    for (let at = records.starts[row], wanted = 0; at >= 0 && position <= lastPosition; position++) {
      at = fields.after(fields.read(at, limit), limit);
      if (position !== positions[wanted]) continue;
      starts[wanted * length + row] = fields.start;
      ends[wanted * length + row] = fields.end;
      wanted++;
    }
    fields.leaveRecord();
    fieldCounts[row] = position;
  }
  const bytes = fields.bytes.length === text.length ? text : fields.bytes;
  return { columns: columnsOfSpans({ bytes, starts, ends }, positions.length), fieldCounts };
}

/** The fields of the first record, as text. */
export function firstRecordFields(records: CsvRecords, options: CsvOptions): string[] {
  const fields = new FieldReader(records, options);
  const limit = records.ends[0];
  const found: string[] = [];
  for (let at = records.starts[0]; at >= 0;) {
    at = fields.after(fields.read(at, limit), limit);
    found.push(fields.text());
  }
  return found;
}
