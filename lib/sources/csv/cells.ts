import { ABSENT, FieldReader } from "./fields.js";
import type { CsvOptions } from "./options.js";
import type { Records } from "../text/records.js";

/** Where one column's fields lie in `bytes`. An absent field starts at -1. */
export interface Cells {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/**
 * Finds the fields at the given positions, which rise. A record is read no further than the last of them, unless
 * `countsFields` is set: this is why selecting fewer columns makes even a CSV scan cheaper.
 */
export function findCells(
  records: Records,
  positions: readonly number[],
  countsFields: boolean,
  options: CsvOptions,
): { columns: Cells[]; fieldCounts: Int32Array } {
  const length = records.starts.length;
  const starts = positions.map(() => new Int32Array(length).fill(ABSENT));
  const ends = positions.map(() => new Int32Array(length));
  const fieldCounts = new Int32Array(length);
  const fields = new FieldReader(records.text, options);
  const { text } = records;
  const { quote } = options;
  const isSimple = Buffer.byteLength(options.separator) === 1 && !options.trimsLeading && !options.trimsTrailing;
  const separator = options.separator.charCodeAt(0);
  const lastPosition = countsFields ? 2 ** 30 : (positions.at(-1) ?? -1);
  const nextPositions = Int32Array.from([...positions, -1]);
  for (let row = 0; row < length; row++) {
    const limit = records.ends[row];
    let position = 0;
    for (let at = records.starts[row], wanted = 0; at >= 0 && position <= lastPosition; position++) {
      let start = at;
      let end = at;
      if (isSimple && text[at] !== quote) {
        // Nearly every field takes this path, which does what FieldReader would, only faster.
        while (end < limit && text[end] !== separator) end++;
        at = end < limit ? end + 1 : -1;
        if (end === start) start = ABSENT;
      } else {
        at = fields.after(fields.read(at, limit), limit);
        ({ start, end } = fields);
      }
      if (position !== nextPositions[wanted]) continue;
      starts[wanted][row] = start;
      ends[wanted++][row] = end;
    }
    fieldCounts[row] = position;
  }
  return {
    columns: positions.map((_, index) => ({ bytes: fields.bytes, starts: starts[index], ends: ends[index] })),
    fieldCounts,
  };
}

/** The fields of the first record, as text. */
export function firstRecordFields({ text, starts, ends }: Records, options: CsvOptions): string[] {
  const fields = new FieldReader(text, options);
  const found: string[] = [];
  for (let at = starts[0]; at >= 0;) {
    at = fields.after(fields.read(at, ends[0]), ends[0]);
    found.push(fields.start === ABSENT ? "" : Buffer.from(fields.bytes.subarray(fields.start, fields.end)).toString());
  }
  return found;
}
