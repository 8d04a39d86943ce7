import { columnsIn } from "../../columns/kernel-columns.js";
import { addressOf, changeInKernel, kernels, resultAt, scratchBytes, withKernels } from "../../columns/kernels.js";
import { validityFrom } from "../../columns/validity.js";
import { storageOf, type FixedType, type Vector } from "../../columns/vector.js";
import type { Accumulator } from "../definition.js";
import { GroupLongs } from "./group-longs.js";

/** A group's state is this many longs. kernels/extremes.ts says what each holds. */
const LONGS_IN_STATE = 3;

/** The least or the greatest value of each group, for a type of fixed size. Of equal values it keeps the first. */
export function keepingExtremes(type: FixedType, wantsLeast: boolean): Accumulator {
  const states = new GroupLongs(LONGS_IN_STATE);
  const direction = { ascending: wantsLeast, nullsFirst: false };
  const Values = storageOf(type);

  const update: Accumulator["update"] = (groups, [input], groupCount) =>
    changeInKernel(states.for(groupCount), (address) =>
      kernels.keepLeastInGroups(address, groupCount, addressOf(groups), groups.length, columnsIn([input], [direction])),
    );

  function result(length: number): Vector {
    const all = states.for(length);
    return withKernels(() => {
      const values = scratchBytes(Values.BYTES_PER_ELEMENT * length);
      const validity = validityFrom(length, (bits) =>
        kernels.readLeastOfGroups(addressOf(all), length, Values.BYTES_PER_ELEMENT, values, bits),
      );
      return { type, length, validity, values: resultAt(Values, values, length) };
    });
  }

  return { update, merge: update, state: (groupCount) => [result(groupCount)], result };
}
