import { fillWith } from "../../columns/arrays.js";
import { addressOf, resultAt, kernels, scratchBytes, viewOf, withKernels } from "../../columns/kernels.js";
import { columnsOfSpans, type ByteSpans } from "../../columns/spans.js";
import { ABSENT, FieldReader } from "../../functions/csv/fields.js";
import type { CsvOptions } from "./options.js";
import type { CsvRecords } from "./records.js";

/** Where one column's fields lie in `bytes`. An absent field starts at -1. */
export type Cells = ByteSpans;

/** The field count of a record that `findPlainCells` leaves to `FieldReader`. */
const UNREAD = -1;

/** Nearly every record has no escapes. For those this does what `FieldReader` would, 16 bytes at a time. */
function findPlainCells(
  records: CsvRecords,
  positions: readonly number[],
  lastPosition: number,
  { separator, quote, escape, emptyValue, trimsLeading, trimsTrailing }: CsvOptions,
): Record<"starts" | "ends" | "fieldCounts", Int32Array> {
  const { length } = records.starts;
  const cells = length * positions.length;
  return withKernels(() => {
    const starts = scratchBytes(4 * cells);
    const ends = scratchBytes(4 * cells);
    const counts = scratchBytes(4 * length);
    fillWith(viewOf(Int32Array, starts, cells), ABSENT);
    fillWith(viewOf(Int32Array, counts, length), UNREAD);
    if (Buffer.byteLength(separator) === 1 && !trimsLeading && !trimsTrailing) {
      const [text, from, to] = [records.text, records.starts, records.ends].map(addressOf);
      const wanted = addressOf(Int32Array.from([...positions, -1]));
      kernels.findCells(
        text,
        from,
        to,
        length,
        wanted,
        lastPosition,
        separator.charCodeAt(0),
        quote,
        escape,
        emptyValue ? 1 : 0,
        starts,
        ends,
        counts,
      );
    }
    return {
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
  const { starts, ends, fieldCounts } = findPlainCells(records, positions, lastPosition, options);
  const fields = new FieldReader(records, options);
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
  const bytes = fields.bytes.length === records.text.length ? records.text : fields.bytes;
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
