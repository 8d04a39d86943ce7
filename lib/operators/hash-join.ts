// Hash join. One side, the build side, is read whole into a hash table by its key (memory/build-side.ts). The other
// side then streams past, and each of its rows looks its key up in the table. That is the probe. Neither side is
// sorted.
//
// The whole build side is in memory and cannot spill, so one that outgrows the budget fails the job. The streamed side
// takes one batch at a time. Spark has three names for this, by where the build side comes from:
//
//   ShuffledHashJoinExec          Both sides are shuffled by key, and each task builds a table from its own partition.
//   BroadcastHashJoinExec         Each executor builds one table from the whole side, which is sent to them all.
//   BroadcastNestedLoopJoinExec   A broadcast with no key to look up, so every pair of rows is a candidate.

import { emptyBatch } from "../columns/build.js";
import { inBatches } from "../columns/take.js";
import { LEFT, otherSide } from "../plan/join.js";
import type { Join } from "../plan/physical.js";
import { JoinMatches } from "./join-matches.js";
import { lendEach, view, type BorrowedBatches } from "./memory/borrowed.js";
import { buildFromPartition, type BuildSide } from "./memory/build-side.js";
import { produceFrom } from "./memory/streams.js";
import { whileHolding, type TaskMemory } from "./memory/task-memory.js";
import { projectionOver, type OperatorInput } from "./operator.js";
import { filter } from "./filter.js";
import { call } from "../functions/call.js";

/**
 * Which part of a join's output one task gives. The "streamed" part comes from streamed rows as they pass. The "build"
 * part is the build rows whose fate depends on every streamed row, such as an outer join's unmatched ones.
 */
export type JoinShare = "streamed" | "build" | "both";

export async function* shuffledHashJoin(
  streamed: OperatorInput,
  buildInput: OperatorInput,
  join: Join,
  share: JoinShare,
  memory: TaskMemory,
): BorrowedBatches {
  const build = await buildFromPartition(buildInput, join.keys[join.build], memory);
  try {
    yield* hashJoin(streamed, build, join, share, memory);
  } finally {
    build.release();
  }
}

/**
 * Joins with a build side that is ready, as a broadcast is. The build side counts against the task's memory meanwhile.
 */
export function hashJoin(
  streamed: OperatorInput,
  build: BuildSide,
  join: Join,
  share: JoinShare,
  memory: TaskMemory,
): BorrowedBatches {
  const output = join.isNullAware ? notIn(streamed, build, join) : probe(streamed, build, join, share);
  return whileHolding(build.heldBytes, memory, output);
}

/**
 * The null-aware anti join, for `key NOT IN (subquery)`. A null might equal anything. So one null among the build keys
 * drops every row, and a streamed row with a null key stays only if there are no build rows at all.
 */
async function* notIn(streamed: OperatorInput, build: BuildSide, join: Join): BorrowedBatches {
  if (build.hasNullKey) return;
  const batches = build.rows.length === 0 ? streamed.batches : filter(streamed, call("isnotnull", join.keys[LEFT][0]));
  yield* probe({ ...streamed, batches }, build, join, "streamed");
}

async function* probe(streamed: OperatorInput, build: BuildSide, join: Join, share: JoinShare): BorrowedBatches {
  const matches = new JoinMatches(join);
  const readKeys = projectionOver(streamed, join.keys[otherSide(join.build)]);
  // One flag for each build row, set once the row has found a match.
  const matched = share === "streamed" ? undefined : new Uint8Array(build.rows.length);

  for await (const borrowed of streamed.batches) {
    const batch = view(borrowed);
    const output = produceFrom(
      () => build.lookUp(readKeys(batch)),
      (candidates) => matches.joinCandidates(batch, build.rows, candidates, matched),
    );
    // A task that gives only the build part still runs the join, which sets the flags.
    for (const joined of output) if (share !== "build") yield joined;
  }

  if (matched) {
    const buildPart = matches.buildSideOutput(build.rows, matched, emptyBatch(streamed.columns));
    yield* lendEach(inBatches(buildPart));
  }
}
