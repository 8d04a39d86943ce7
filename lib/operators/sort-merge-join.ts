import { emptyBatch } from "../columns/build.js";
import { lentWhile } from "../columns/loan.js";
import { matchSorted, rowsBefore, rowsUpTo } from "../columns/order.js";
import { sliceBatch } from "../columns/take.js";
import { isValid, type Batch } from "../columns/vector.js";
import { otherSide } from "../plan/join.js";
import type { Join } from "../plan/physical.js";
import type { Projection } from "./evaluate.js";
import { JoinMatches } from "./join-matches.js";
import type { TaskMemory } from "./memory/task-memory.js";
import { projectionOver, type Batches, type Input } from "./operator.js";
import { stretchesOf, type Stretch } from "./sorted-stretches.js";

const hasWholeKey = ({ columns }: Batch): boolean => columns.every(({ validity }) => isValid(validity, 0));

/** Joins streamed rows with the stretch of the other side that their keys fall in. */
class Merge {
  readonly streamedKeys: Projection;
  readonly otherKeys: Projection;
  readonly keepsOther: boolean;
  private readonly matches: JoinMatches;

  constructor(
    private readonly streamed: Input,
    other: Input,
    join: Join,
  ) {
    this.streamedKeys = projectionOver(streamed, join.keys[otherSide(join.build)]);
    this.otherKeys = projectionOver(other, join.keys[join.build]);
    this.keepsOther = join.type === "FullOuter";
    this.matches = new JoinMatches(join);
  }

  unmatched(batch: Batch): Iterable<Batch> {
    return this.matches.forStreamedOverBlocks(batch, []);
  }

  joined(batch: Batch, start: number, end: number, stretch: Stretch): Iterable<Batch> {
    return lentWhile(
      () => sliceBatch(batch, start, end),
      (rows) => (stretch.rows.batchCount === 1 ? this.withBatch(rows, stretch) : this.withOneKey(rows, stretch)),
    );
  }

  /** What a full join still owes for a stretch, which is then released. */
  *leftBehind({ rows, matched }: Stretch): Iterable<Batch> {
    for (const batch of this.keepsOther ? rows.batches() : [])
      yield this.matches.forBuild(
        batch,
        matched.shift() ?? new Uint8Array(batch.length),
        emptyBatch(this.streamed.columns),
      );
    rows.release();
  }

  private withBatch(batch: Batch, { rows, matched }: Stretch): Iterable<Batch> {
    const [buffered] = rows.batches();
    const flags = this.keepsOther ? (matched[0] ??= new Uint8Array(buffered.length)) : undefined;
    return lentWhile(
      () => matchSorted(this.streamedKeys(batch), this.otherKeys(buffered)),
      (spans) => this.matches.forStreamed(batch, buffered, spans, flags),
    );
  }

  private *withOneKey(batch: Batch, { rows, end, matched }: Stretch): Iterable<Batch> {
    const firstEqual = hasWholeKey(end) ? rowsBefore(this.streamedKeys(batch), end) : batch.length;
    yield* this.unmatched(sliceBatch(batch, 0, firstEqual));
    if (firstEqual === batch.length) return;
    const equal = sliceBatch(batch, firstEqual, batch.length);
    yield* this.matches.forStreamedOverBlocks(equal, rows.batches(), this.keepsOther ? matched : undefined);
  }
}

/** Both sides come sorted by key, so it buffers only a batch of one side, or all the rows of one key, which may spill. */
export async function* sortMergeJoin(streamed: Input, other: Input, join: Join, memory: TaskMemory): Batches {
  const merge = new Merge(streamed, other, join);
  const stretches = stretchesOf(other, merge.otherKeys, memory);
  let current: IteratorResult<Stretch> | undefined;
  try {
    for await (const batch of streamed.batches) {
      const keys = merge.streamedKeys(batch);
      for (let start = 0; start < batch.length;) {
        current ??= await stretches.next();
        if (current.done) {
          yield* merge.unmatched(sliceBatch(batch, start, batch.length));
          break;
        }
        const end = rowsUpTo(keys, current.value.end);
        if (end > start) yield* merge.joined(batch, start, end, current.value);
        if ((start = end) === batch.length) break;
        yield* merge.leftBehind(current.value);
        current = undefined;
      }
    }
    if (current && !current.done) yield* merge.leftBehind(current.value);
    if (merge.keepsOther) for await (const stretch of stretches) yield* merge.leftBehind(stretch);
  } finally {
    await stretches.return(undefined);
  }
}
