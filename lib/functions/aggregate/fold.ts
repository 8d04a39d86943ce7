import { buildVector } from "../../columns/build.js";
import { valueReader, type Vector } from "../../columns/vector.js";
import type { DataType, Value } from "../../values/types.js";
import type { Accumulator } from "../definition.js";
import { sumOf } from "../../values/sum.js";

/** About what a value takes beyond the slot that holds it. */
export function heapBytes(value: Value): number {
  if (Array.isArray(value)) return 16 + sumOf(value, (item: Value) => 8 + heapBytes(item));
  return typeof value === "string" ? 16 + value.length : 0;
}

const VALUES_SAMPLED = 16;

/** One value for each group, null at first. */
export class GroupValues {
  private readonly values: Value[] = [];

  constructor(private readonly type: DataType) {}

  for(groupCount: number): Value[] {
    const known = this.values.length;
    if (known < groupCount) {
      this.values.length = Math.max(groupCount, 2 * known);
      this.values.fill(null, known);
    }
    return this.values;
  }

  /** The values' memory, estimated from a few of the groups because it is asked for after every batch. */
  extraBytes(): number {
    const step = Math.ceil(this.values.length / VALUES_SAMPLED);
    let bytes = 0;
    for (let group = 0; group < this.values.length; group += step) bytes += step * heapBytes(this.values[group]);
    return bytes;
  }

  toVector(groupCount: number): Vector {
    const values = this.for(groupCount);
    return buildVector(this.type, groupCount, (group) => values[group]);
  }
}

/** An aggregate whose state is its result so far, so that merging is the same as updating. Nulls are skipped. */
export function folding(type: DataType, combine: (kept: never, next: never) => Value): Accumulator {
  const results = new GroupValues(type);
  const update: Accumulator["update"] = (groups, [input], groupCount) => {
    const kept = results.for(groupCount);
    const read = valueReader(input);
    for (let row = 0; row < groups.length; row++) {
      const value = read(row);
      const group = groups[row];
      if (value !== null) kept[group] = kept[group] === null ? value : combine(kept[group] as never, value as never);
    }
  };
  return {
    update,
    merge: update,
    state: (groupCount) => [results.toVector(groupCount)],
    result: (groupCount) => results.toVector(groupCount),
    extraBytes: () => results.extraBytes(),
  };
}
