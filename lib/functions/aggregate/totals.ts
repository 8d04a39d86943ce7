import { copyInto, newArray } from "../../columns/arrays.js";
import { sharedValidity } from "../../columns/booleans.js";
import { buildVector } from "../../columns/build.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import {
  addressOrNone,
  addressOf,
  changeInKernel,
  kernels,
  resultAt,
  scratchBytes,
  withKernels,
} from "../../columns/kernels.js";
import { currentLoan, during } from "../../columns/loan.js";
import { validityFrom } from "../../columns/validity.js";
import { isValid, presentReader, type FixedVector, type Vector } from "../../columns/vector.js";
import { addExact } from "../../values/long.js";
import type { Long } from "../../values/types.js";
import type { Accumulator } from "../definition.js";

/** A vector's numbers as doubles. A long beyond 2^53 is rounded. */
export function asDoubles(vector: Vector): Float64Array {
  const { values, length } = vector as FixedVector;
  if (values instanceof Float64Array) return values;
  return withKernels(() => {
    const doubles = scratchBytes(8 * length);
    kernels.toDoubles(columnsIn([vector]), length, doubles);
    return resultAt(Float64Array, doubles, length);
  });
}

/**
 * One double for each group, which is -0.0 until something is added to it. Counts fit too, since a double is exact up
 * to 2^53. The totals are kept on the loan that was in force when this object was made.
 */
export class Totals {
  private readonly loan = currentLoan();
  private values: Float64Array = new Float64Array(0);
  private cleared = 0;

  /** The totals of the first `groupCount` groups, adding the groups that are new. */
  for(groupCount: number): Float64Array {
    const known = this.values;
    if (groupCount > known.length) {
      this.values = during(this.loan, () => newArray(Float64Array, Math.max(groupCount, 2 * known.length)));
      copyInto(this.values, 0, known);
    }
    if (groupCount > this.cleared) {
      const added = this.values.subarray(this.cleared, groupCount);
      this.cleared = groupCount;
      changeInKernel(added, (address) => kernels.clearTotals(address, added.length));
    }
    return this.values.subarray(0, groupCount);
  }

  add(groups: Int32Array, amounts: Vector, groupCount: number): void {
    changeInKernel(this.for(groupCount), (totals) =>
      kernels.addToGroups(
        totals,
        groupCount,
        addressOf(groups),
        groups.length,
        addressOf(asDoubles(amounts)),
        addressOrNone(amounts.validity),
      ),
    );
  }

  /** Adds one for each row in which no input is null. */
  count(groups: Int32Array, inputs: readonly Vector[], groupCount: number): void {
    const validity = sharedValidity(inputs);
    changeInKernel(this.for(groupCount), (totals) =>
      kernels.countInGroups(totals, groupCount, addressOf(groups), groups.length, addressOrNone(validity)),
    );
  }

  /** The totals as a vector, with a null for a group to which nothing was added. */
  toNullableVector(type: "long" | "double", length: number): Vector {
    return withKernels(() => {
      const totals = addressOf(this.for(length));
      const found = scratchBytes(8 * length);
      const validity = validityFrom(length, (bits) =>
        kernels.readTotals(totals, length, Number(type === "long"), found, bits),
      );
      const values = type === "long" ? resultAt(BigInt64Array, found, length) : resultAt(Float64Array, found, length);
      return { type, length, validity, values };
    });
  }

  toVector(type: "long" | "double", length: number): Vector {
    return { ...this.toNullableVector(type, length), validity: null };
  }
}

/** A sum, which is null until it has seen a value. For longs, `narrow` deals with an overflow. */
export function summing(narrow?: (total: Long) => Long | null): Accumulator {
  const sums = new Totals();
  /** No total of longs can be further from zero than this. */
  let magnitude = 0;
  /** The totals that a double may not hold exactly. Each stands in `sums` as NaN. */
  const exact = new Map<number, Long>();

  function addLargeLongs(groups: Int32Array, input: Vector, values: Float64Array, totals: Float64Array): void {
    const read = presentReader(input);
    const { validity } = input;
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
    const values = asDoubles(input);
    const { length, validity } = input;
    if (narrow) magnitude += withKernels(() => kernels.magnitudeOf(addressOf(values), length));
    if (magnitude > Number.MAX_SAFE_INTEGER) addLargeLongs(groups, input, values, sums.for(groupCount));
    else sums.add(groups, { type: "double", length, validity, values }, groupCount);
  };

  function result(length: number): Vector {
    const rounded = sums.toNullableVector(narrow ? "long" : "double", length);
    const totals = sums.for(length);
    if (exact.size === 0) return rounded;
    return { ...buildVector("long", length, (group) => exact.get(group) ?? totals[group]), validity: rounded.validity };
  }

  return { update, merge: update, state: (groupCount) => [result(groupCount)], result };
}
