import { buildVector } from "../../columns/build.js";
import { grown } from "../../columns/entries.js";
import {
  bytesOf,
  isValid,
  markNull,
  presentReader,
  wordsOf,
  type FixedVector,
  type Validity,
  type Vector,
} from "../../columns/vector.js";
import { copyIn, kernels, viewOf, withKernels } from "../../columns/kernels.js";
import { addExact } from "../../values/long.js";
import type { Long } from "../../values/types.js";
import type { Accumulator } from "../definition.js";

const WORD = 2 ** 32;

/** A long beyond 2^53 is rounded. */
export function asDoubles(vector: Vector): Float64Array {
  const { values, length } = vector as FixedVector;
  if (values instanceof Float64Array) return values;
  if (!(values instanceof BigInt64Array)) return new Float64Array(values);
  const [words, doubles] = [wordsOf(values), new Float64Array(length)];
  for (let row = 0; row < length; row++) doubles[row] = words[2 * row + 1] * WORD + (words[2 * row] >>> 0);
  return doubles;
}

/** The totals go there and back, which pays while they are fewer than the rows. With no `amounts`, each row adds one. */
function addInKernel(totals: Float64Array, groups: Int32Array, amounts?: Float64Array): void {
  withKernels(() => {
    const at = copyIn(totals);
    kernels.addToGroups(at, copyIn(groups), groups.length, amounts ? copyIn(amounts) : 0);
    totals.set(viewOf(Float64Array, at, totals.length));
  });
}

/** One double for each group. Counts fit too: a double is exact up to 2^53. */
export class Totals {
  private values = new Float64Array(16);

  for(groupCount: number): Float64Array {
    if (groupCount > this.values.length) this.values = grown(this.values, groupCount);
    return this.values;
  }

  add(groups: Int32Array, amounts: Vector, groupCount: number): void {
    const totals = this.for(groupCount);
    const { validity } = amounts;
    const values = asDoubles(amounts);
    if (validity === null && groupCount <= groups.length)
      return addInKernel(totals.subarray(0, groupCount), groups, values);
    for (let row = 0; row < groups.length; row++) if (isValid(validity, row)) totals[groups[row]] += values[row];
  }

  /** Adds one for each row in which no input is null. */
  count(groups: Int32Array, inputs: readonly Vector[], groupCount: number): void {
    const totals = this.for(groupCount);
    const bitmaps = inputs.flatMap(({ validity }) => (validity === null ? [] : [validity]));
    const validity =
      bitmaps.length === 0 ? null : bitmaps.reduce((all, bits) => all.map((byte, at) => byte & bits[at]));
    if (validity === null && groupCount <= groups.length) return addInKernel(totals.subarray(0, groupCount), groups);
    for (let row = 0; row < groups.length; row++) if (isValid(validity, row)) totals[groups[row]]++;
  }

  toVector(type: "long" | "double", length: number): Vector {
    const totals = this.for(length);
    if (type === "double") return { type, length, validity: null, values: totals.slice(0, length) };
    const words = new Int32Array(2 * length);
    for (let group = 0; group < length; group++) {
      words[2 * group] = totals[group];
      words[2 * group + 1] = Math.floor(totals[group] / WORD);
    }
    return { type, length, validity: null, values: new BigInt64Array(words.buffer) };
  }
}

/** A sum, which is null until it has seen a value. For longs, `narrow` deals with an overflow. */
export function summing(narrow?: (total: Long) => Long | null): Accumulator {
  const sums = new Totals();
  let seen = new Uint8Array(16);
  /** The totals that a double may not hold exactly. Each stands in `sums` as NaN. */
  const exact = new Map<number, Long>();

  function addLongs(groups: Int32Array, input: Vector, totals: Float64Array): void {
    const [values, read, { validity }] = [asDoubles(input), presentReader(input), input];
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue;
      const group = groups[row];
      if (Math.abs(totals[group]) + Math.abs(values[row]) <= Number.MAX_SAFE_INTEGER) {
        totals[group] += values[row];
        continue;
      }
      exact.set(group, narrow?.(addExact(exact.get(group) ?? totals[group], read(row) as Long)) as Long);
      totals[group] = NaN;
    }
  }

  const update: Accumulator["update"] = (groups, [input], groupCount) => {
    if (groupCount > seen.length) seen = grown(seen, groupCount);
    const [flags, { validity }] = [seen, input];
    const length = bytesOf(flags.subarray(0, groupCount)).includes(0) ? groups.length : 0;
    for (let row = 0; row < length; row++) if (isValid(validity, row)) flags[groups[row]] = 1;
    if (narrow) addLongs(groups, input, sums.for(groupCount));
    else sums.add(groups, input, groupCount);
  };

  function result(length: number): Vector {
    const totals = sums.for(length);
    let validity: Validity = null;
    const flags = bytesOf((seen = length > seen.length ? grown(seen, length) : seen).subarray(0, length));
    for (let group = flags.indexOf(0); group >= 0; group = flags.indexOf(0, group + 1))
      validity = markNull(validity, group, length);
    if (exact.size === 0) return { ...sums.toVector(narrow ? "long" : "double", length), validity };
    return { ...buildVector("long", length, (group) => exact.get(group) ?? totals[group]), validity };
  }
  return { update, merge: update, state: (groupCount) => [result(groupCount)], result };
}
