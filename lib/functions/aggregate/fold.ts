import { buildVector } from "../../columns/build.js";
import { valueReader, type Vector } from "../../columns/vector.js";
import type { DataType, Value } from "../../values/types.js";
import type { Accumulator } from "../definition.js";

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
  };
}
