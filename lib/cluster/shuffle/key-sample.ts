import { inspect } from "node:util";
import { takeBatch } from "../../columns/take.js";
import { valueReader, type Batch } from "../../columns/vector.js";
import type { KeyEstimate } from "../../plan/physical.js";
import { formatValue } from "../../values/format.js";
import type { DataType, Value } from "../../values/types.js";

const SAMPLED_ROWS = 128;
const KEYS_KEPT = 8;
const LONGEST_KEY = 200;
const GOLDEN_RATIO = 0.618033988749895;

/** Adds up the estimates of each key, and keeps the largest. */
export function commonest(estimates: readonly KeyEstimate[]): KeyEstimate[] {
  const totals = new Map<string, KeyEstimate>();
  for (const estimate of estimates) {
    const name = `${estimate.partition} ${estimate.key}`;
    totals.set(name, { ...estimate, rows: estimate.rows + (totals.get(name)?.rows ?? 0) });
  }
  return [...totals.values()].sort((a, b) => b.rows - a.rows).slice(0, KEYS_KEPT);
}

/** One row from each of even slices. The place within the slice wanders, or keys that take turns would be seen as one. */
function sampledRows(length: number): Int32Array {
  const count = Math.min(length, SAMPLED_ROWS);
  return Int32Array.from({ length: count }, (_, slice) => ((slice + ((slice * GOLDEN_RATIO) % 1)) * length) / count);
}

function sqlText(value: Value, type: DataType): string {
  return value === null ? "NULL" : type === "string" ? `'${value}'` : formatValue(value, type);
}

/** Finds the commonest keys that a map task writes, so that a skewed partition can be blamed on one. */
export class KeySample {
  private readonly estimates: KeyEstimate[] = [];

  addRows(keys: Batch, partitions: Int32Array): void {
    const rows = sampledRows(keys.length);
    const { columns } = takeBatch(keys, rows);
    const readers = columns.map(valueReader);
    this.add(keys.length, rows, (row, at) => {
      const parts = readers.map((read, column) => sqlText(read(at), columns[column].type));
      return [parts.length === 1 ? parts[0] : `(${parts.join(", ")})`, partitions[row]];
    });
  }

  addPairs(pairs: readonly unknown[], placeOf: (pair: unknown) => number): void {
    this.add(pairs.length, sampledRows(pairs.length), (row) => [
      inspect((pairs[row] as unknown[])[0], { breakLength: Infinity }),
      placeOf(pairs[row]),
    ]);
  }

  commonest(): KeyEstimate[] {
    return commonest(this.estimates);
  }

  private add(
    length: number,
    rows: Int32Array,
    keyOf: (row: number, at: number) => [key: string, partition: number],
  ): void {
    const sampled = Array.from(rows, (row, at) => {
      const [key, partition] = keyOf(row, at);
      return { key: key.slice(0, LONGEST_KEY), partition, rows: length / rows.length };
    });
    this.estimates.push(...commonest(sampled));
  }
}
