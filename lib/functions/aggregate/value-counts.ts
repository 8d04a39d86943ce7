import { identityOf } from "../../values/compare.js";
import type { DataType, Value } from "../../values/types.js";
import { heapBytes } from "./fold.js";
import { EMPTY_STATE_BYTES, recordsOf, type GroupState } from "./object-states.js";

export type ValueCount = [value: NonNullable<Value>, count: number];

const ENTRY_BYTES = 64;

export const valueCountsType = (type: DataType): DataType => recordsOf({ value: type, count: "double" });

/**
 * How often each value occurs in a group. A mode needs all of it, so the state grows with the
 * number of distinct values, and one task ends up with the whole of a group's.
 */
export class ValueCounts implements GroupState {
  bytes = EMPTY_STATE_BYTES;
  private readonly entries = new Map<Value, ValueCount>();

  /** `finish` is asked only about a group that has values. */
  constructor(private readonly finish: (counts: ValueCount[]) => Value) {}

  add(value: NonNullable<Value>): void {
    this.addCount(value, 1);
  }

  merge(saved: Value): void {
    for (const [value, count] of saved as ValueCount[]) this.addCount(value, count);
  }

  save(): ValueCount[] {
    return [...this.entries.values()];
  }

  result(): Value {
    return this.entries.size === 0 ? null : this.finish(this.save());
  }

  private addCount(value: NonNullable<Value>, count: number): void {
    // Spark counts -0.0 apart from 0.0 here, although GROUP BY does not.
    const identity = Object.is(value, -0) ? "-0.0" : identityOf(value);
    const entry = this.entries.get(identity);
    if (entry) {
      entry[1] += count;
      return;
    }
    this.entries.set(identity, [value, count]);
    this.bytes += ENTRY_BYTES + heapBytes(value);
  }
}
