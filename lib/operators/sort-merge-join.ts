import { emptyBatch } from "../columns/build.js";
import { kept } from "../columns/keep.js";
import { briefly, lentWhile } from "../columns/loan.js";
import { firstRowWhere, lastRunStart, matchSorted, rowComparator, type RowComparator } from "../columns/order.js";
import { sliceBatch } from "../columns/take.js";
import { isValid, type Batch } from "../columns/vector.js";
import { ascending } from "../plan/expression.js";
import { otherSide } from "../plan/join.js";
import type { Join } from "../plan/physical.js";
import type { Projection } from "./evaluate.js";
import { JoinMatches } from "./join-matches.js";
import { RowBuffer } from "./memory/row-buffer.js";
import type { TaskMemory } from "./memory/task-memory.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** Rows of the buffered side, among which are all that have their keys. Only one key's rows can fill several batches. */
interface Stretch {
  readonly rows: RowBuffer;
  /** The last row's keys. */
  readonly end: Batch;
  /** For a full join, which rows of each batch have found a partner. */
  readonly matched: Uint8Array[];
}

type Comparing = (a: Batch, b: Batch) => RowComparator;

async function* stretchesOf(
  input: Input,
  readKeys: Projection,
  comparing: Comparing,
  memory: TaskMemory,
): AsyncGenerator<Stretch> {
  function stretch(batch: Batch): Stretch {
    const rows = new RowBuffer(input.columns, memory);
    rows.add(batch);
    return { rows, end: kept(readKeys(sliceBatch(batch, batch.length - 1, batch.length))), matched: [] };
  }
  /** The last key seen, whose rows may go on in the next batch. */
  let open: Stretch | undefined;
  for await (const batch of input.batches) {
    const keys = readKeys(batch);
    const againstOpen = open && comparing(keys, open.end);
    const firstNew = againstOpen ? firstRowWhere(batch.length, (row) => againstOpen(row, 0) > 0) : 0;
    if (firstNew > 0) open?.rows.add(sliceBatch(batch, 0, firstNew));
    if (firstNew === batch.length) continue;
    if (open) yield open;
    const lastKeyStart = lastRunStart(keys);
    if (firstNew < lastKeyStart) yield briefly(() => stretch(sliceBatch(batch, firstNew, lastKeyStart)));
    open = stretch(sliceBatch(batch, lastKeyStart, batch.length));
  }
  if (open) yield open;
}

const hasWholeKey = ({ columns }: Batch, row: number): boolean =>
  columns.every(({ validity }) => isValid(validity, row));

/** Both sides come sorted by key, so it buffers only a batch of one side, or all the rows of one key, which may spill. */
export async function* sortMergeJoin(streamed: Input, other: Input, join: Join, memory: TaskMemory): Batches {
  const matches = new JoinMatches(join);
  const streamedKeys = projectionOver(streamed, join.keys[otherSide(join.build)]);
  const otherKeys = projectionOver(other, join.keys[join.build]);
  const directions = join.keys[join.build].map(ascending);
  const comparing: Comparing = (a, b) => rowComparator(a.columns, b.columns, directions);
  const keepsOther = join.type === "FullOuter";
  const unmatched = (batch: Batch): Iterable<Batch> => matches.forStreamedOverBlocks(batch, []);

  function* joined(batch: Batch, { rows, end, matched }: Stretch): Iterable<Batch> {
    const keys = streamedKeys(batch);
    if (rows.batchCount === 1) {
      const [buffered] = rows.batches();
      const flags = keepsOther ? (matched[0] ??= new Uint8Array(buffered.length)) : undefined;
      return yield* lentWhile(
        () => matchSorted(keys, otherKeys(buffered)),
        (spans) => matches.forStreamed(batch, buffered, spans, flags),
      );
    }
    const compare = comparing(keys, end);
    const firstEqual = hasWholeKey(end, 0) ? firstRowWhere(batch.length, (row) => compare(row, 0) === 0) : batch.length;
    yield* unmatched(sliceBatch(batch, 0, firstEqual));
    if (firstEqual < batch.length)
      yield* matches.forStreamedOverBlocks(
        sliceBatch(batch, firstEqual, batch.length),
        rows.batches(),
        keepsOther ? matched : undefined,
      );
  }

  function* leftBehind({ rows, matched }: Stretch): Iterable<Batch> {
    for (const batch of keepsOther ? rows.batches() : [])
      yield matches.forBuild(batch, matched.shift() ?? new Uint8Array(batch.length), emptyBatch(streamed.columns));
    rows.release();
  }

  const stretches = stretchesOf(other, otherKeys, comparing, memory);
  let current: IteratorResult<Stretch> | undefined;
  try {
    for await (const batch of streamed.batches) {
      const keys = streamedKeys(batch);
      for (let start = 0; start < batch.length;) {
        current ??= await stretches.next();
        if (current.done) {
          yield* unmatched(sliceBatch(batch, start, batch.length));
          break;
        }
        const compare = comparing(keys, current.value.end);
        const end = firstRowWhere(batch.length, (row) => compare(row, 0) > 0);
        const stretch = current.value;
        if (end > start)
          yield* lentWhile(
            () => sliceBatch(batch, start, end),
            (rows) => joined(rows, stretch),
          );
        if ((start = end) === batch.length) break;
        yield* leftBehind(current.value);
        current = undefined;
      }
    }
    if (current && !current.done) yield* leftBehind(current.value);
    if (keepsOther) for await (const stretch of stretches) yield* leftBehind(stretch);
  } finally {
    await stretches.return(undefined);
  }
}
