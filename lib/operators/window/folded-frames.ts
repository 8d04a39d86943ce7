// The common aggregates over frames, in one kernel: count, sum, avg, min, max, first and last. They add the rows that
// aggregate-frames.ts would, and in its order, but need no accumulator. Whatever is unusual, such as a sum that
// overflows a long, is left to that file.

import { sharedValidity } from "../../columns/booleans.js";
import { constantVector } from "../../columns/build.js";
import { ASCENDING, columnsIn, type Direction } from "../../columns/kernel-columns.js";
import { addressOf, intsFrom, kernels, resultAt, scratchBytes, withKernels } from "../../columns/kernels.js";
import { decimalQuotients, isExactNumber, longsOf, vectorOfLongs } from "../../columns/longs.js";
import type { Spans } from "../../columns/order.js";
import { takeOrNull } from "../../columns/take.js";
import { wordsOf, type Validity, type Vector } from "../../columns/vector.js";
import { asDoubles } from "../../functions/aggregate/totals.js";
import { isLiteral, type AggregateCall } from "../../plan/expression.js";
import { scaleOf } from "../../values/decimal-types.js";
import { isDecimal } from "../../values/types.js";
import { SAVE_EVERY } from "./aggregate-frames.js";

// These follow the enum Fold in kernels/frames.ts.
const FOLDS = { count: 0, sumOfLongs: 1, sumOfDoubles: 2, rowOfLeast: 3, firstRow: 4, lastRow: 5 };

/** What the kernel found for each row's frame. */
interface Folded {
  /** Sums or row numbers. A sum of doubles is here as its bits. */
  readonly results: BigInt64Array;
  /** How many of the frame's values are not null. */
  readonly counts: BigInt64Array;
  /** Marks the frames that have such a value. */
  readonly validity: Validity;
  /** How many rows were added in all, or -1 if a sum overflowed. */
  readonly rowsAdded: number;
}

function folded(fold: keyof typeof FOLDS, input: Vector, frames: Spans, direction: Direction = ASCENDING): Folded {
  const { length } = input;
  return withKernels(() => {
    const results = scratchBytes(8 * length);
    const counts = scratchBytes(8 * length);
    const bits = scratchBytes((length + 7) >> 3);
    const column = columnsIn([input], [direction]);
    const starts = addressOf(frames.starts);
    const ends = addressOf(frames.ends);
    const rowsAdded = kernels.foldFrames(FOLDS[fold], column, starts, ends, length, SAVE_EVERY, results, counts, bits);
    const validity = resultAt(Uint8Array, bits, (length + 7) >> 3);
    return {
      results: resultAt(BigInt64Array, results, length),
      counts: resultAt(BigInt64Array, counts, length),
      validity: validity.every((byte) => byte === 0xff) ? null : validity,
      rowsAdded,
    };
  });
}

/** A result for each row, and the work that it took. */
export interface FrameResults {
  readonly values: Vector;
  readonly rowsAdded: number;
}

type Folder = (call: AggregateCall, args: readonly Vector[], frames: Spans) => FrameResults | undefined;

/** A column for a fold that looks only at which rows are null. */
const withValidity = (validity: Validity, length: number): Vector => ({
  ...constantVector("boolean", true, length),
  validity,
});

const count: Folder = (_, args, frames) => {
  const { length } = frames.starts;
  const { counts, rowsAdded } = folded("count", withValidity(sharedValidity(args), length), frames);
  return { values: { type: "long", length, validity: null, values: counts }, rowsAdded };
};

function addingDoubles(input: Vector, frames: Spans, isMean: boolean): FrameResults {
  const { length } = input;
  const doubles: Vector = { type: "double", length, validity: input.validity, values: asDoubles(input) };
  const { results, counts, validity, rowsAdded } = folded("sumOfDoubles", doubles, frames);
  const values = new Float64Array(results.buffer, results.byteOffset, length);
  const countWords = wordsOf(counts);
  for (let row = 0; isMean && row < length; row++) values[row] /= Math.max(1, countWords[2 * row]);
  return { values: { type: "double", length, validity, values }, rowsAdded };
}

function adding(isMean: boolean): Folder {
  return ({ type }, [input], frames) => {
    if (type === "double") return addingDoubles(input, frames, isMean);
    const longs = isExactNumber(type) && longsOf(input);
    if (!longs) return undefined;
    const exact: Vector = { type: "long", length: input.length, validity: input.validity, values: longs };
    const { results, counts, validity, rowsAdded } = folded("sumOfLongs", exact, frames);
    if (rowsAdded < 0) return undefined;
    const values =
      isMean && isDecimal(type)
        ? decimalQuotients(type, results, counts, type.scale - scaleOf(input.type), validity)
        : vectorOfLongs(type, results, validity);
    return values && { values, rowsAdded };
  };
}

function picked(input: Vector, { results, rowsAdded }: Folded): FrameResults {
  const { length } = results;
  const rows = intsFrom(length, (ints) => kernels.longsToInts(addressOf(results), length, ints));
  return { values: takeOrNull([input], rows)[0], rowsAdded };
}

function extreme(ascending: boolean): Folder {
  return (_, [input], frames) => picked(input, folded("rowOfLeast", input, frames, { ascending, nullsFirst: false }));
}

function firstOrLast(fold: "firstRow" | "lastRow"): Folder {
  return ({ args: [, ignoreNulls] }, [input], frames) => {
    const eligible = withValidity(isLiteral(ignoreNulls, true) ? input.validity : null, input.length);
    return picked(input, folded(fold, eligible, frames));
  };
}

const FOLDERS = new Map<string, Folder>([
  ["count", count],
  ["sum", adding(false)],
  ["avg", adding(true)],
  ["mean", adding(true)],
  ["min", extreme(true)],
  ["max", extreme(false)],
  ["first", firstOrLast("firstRow")],
  ["first_value", firstOrLast("firstRow")],
  ["last", firstOrLast("lastRow")],
  ["last_value", firstOrLast("lastRow")],
]);

/** The aggregate of each row's frame, or undefined if the kernel cannot give it. */
export const foldFrames: Folder = (call, args, frames) => FOLDERS.get(call.name)?.(call, args, frames);
