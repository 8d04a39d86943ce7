import { columnsIn } from "./kernel-columns.js";
import { KernelTable } from "./kernel-table.js";
import { intsFrom, kernels } from "./kernels.js";
import { takeValues } from "./take.js";
import { entryCount, markNull, type StringVector, type Vector } from "./vector.js";

/** Numbers the distinct strings of one column, null among them. An array is numbered by its key encoding. */
export class StringKeys extends KernelTable {
  private nullNumber = -1;

  numberRows(vector: Vector): Int32Array {
    return intsFrom(vector.length, (numbers) => {
      this.nullNumber = kernels.numberStrings(this.address, columnsIn([vector]), vector.length, numbers);
      return undefined;
    });
  }

  /** The codes that a vector has among this table's entries. */
  recode({ type, entries, codes }: StringVector): Int32Array {
    const numbers = this.numberRows({ type, length: entryCount(entries), validity: null, entries, codes: null });
    return codes ? takeValues(numbers, codes) : numbers;
  }

  toVector(): StringVector {
    const { size: length, nullNumber } = this;
    const validity = length > 0 && nullNumber >= 0 ? markNull(null, nullNumber, length) : null;
    return { type: "string", length, validity, entries: this.entries(), codes: null };
  }
}

/**
 * In a vector joined from pieces, each piece has its own entry for a common value, and every later step would treat
 * those entries as different. Where the entries are few enough for it to pay, this leaves one for each value.
 */
export function withEntriesMerged(vector: Vector): Vector {
  if (vector.type !== "string" || !vector.codes || 4 * entryCount(vector.entries) >= vector.length) return vector;
  const { type, length, validity } = vector;
  const table = new StringKeys();
  const codes = table.recode(vector);
  const entries = table.entries();
  table.end();
  return { type, length, validity, entries, codes };
}
