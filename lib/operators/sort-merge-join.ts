import { emptyBatch } from "../columns/build.js";
import { concatBatches } from "../columns/concat.js";
import { rowComparator } from "../columns/order.js";
import { sequence, sliceBatch } from "../columns/take.js";
import { isValid, type Batch } from "../columns/vector.js";
import { ascending } from "../plan/expression.js";
import { otherSide } from "../plan/join.js";
import type { Join } from "../plan/physical.js";
import { JoinMatches, type Candidates } from "./join-matches.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** Walks two sorted runs of keys together. `passed` counts the buffered rows that no later streamed row can match. */
function merge(
  streamed: Batch,
  buffered: Batch,
  compare: (row: number, other: number) => number,
): Candidates & { passed: number } {
  const [starts, ends] = [new Int32Array(streamed.length), new Int32Array(streamed.length)];
  let [start, end] = [0, 0];
  for (let row = 0; row < streamed.length; row++) {
    if (!streamed.columns.every(({ validity }) => isValid(validity, row))) continue;
    while (start < buffered.length && compare(row, start) > 0) start++;
    end = Math.max(end, start);
    while (end < buffered.length && compare(row, end) === 0) end++;
    starts[row] = start;
    ends[row] = end;
  }
  return { rows: sequence(0, buffered.length), starts, ends, passed: start };
}

/** Both sides come sorted by key, so it buffers only the stretch of one side that the current batch of the other spans. */
export async function* sortMergeJoin(streamed: Input, other: Input, join: Join): Batches {
  const matches = new JoinMatches(join);
  const streamedKeys = projectionOver(streamed, join.keys[otherSide(join.build)]);
  const otherKeys = projectionOver(other, join.keys[join.build]);
  const directions = join.keys[join.build].map(ascending);
  const keepsOther = join.type === "FullOuter";
  const noStreamedRows = emptyBatch(streamed.columns);
  const source = other.batches[Symbol.asyncIterator]();
  let buffer = emptyBatch(other.columns);
  let matched = new Uint8Array(0);

  try {
    for await (const batch of streamed.batches) {
      const keys = streamedKeys(batch);
      const reachesPast = (piece: Batch): boolean =>
        piece.length > 0 &&
        rowComparator(keys.columns, otherKeys(piece).columns, directions)(batch.length - 1, piece.length - 1) < 0;
      const pieces = [buffer];
      while (!reachesPast(pieces[pieces.length - 1])) {
        const next = await source.next();
        if (next.done) break;
        pieces.push(next.value);
      }
      buffer = concatBatches(pieces, other.columns);
      const flags = new Uint8Array(buffer.length);
      flags.set(matched);

      const candidates = merge(keys, buffer, rowComparator(keys.columns, otherKeys(buffer).columns, directions));
      yield* matches.forStreamed(batch, buffer, candidates, keepsOther ? flags : undefined);
      if (keepsOther) yield matches.forBuild(sliceBatch(buffer, 0, candidates.passed), flags, noStreamedRows);
      buffer = sliceBatch(buffer, candidates.passed, buffer.length);
      matched = flags.subarray(candidates.passed);
    }
    if (!keepsOther) return;
    yield matches.forBuild(buffer, matched, noStreamedRows);
    for (let next = await source.next(); !next.done; next = await source.next()) {
      yield matches.forBuild(next.value, new Uint8Array(next.value.length), noStreamedRows);
    }
  } finally {
    await source.return?.();
  }
}
