import { emptyBatch } from "../columns/build.js";
import { KeyTable } from "../columns/key-table.js";
import { batchBytes } from "../columns/size.js";
import { inBatches } from "../columns/take.js";
import { isValid, type Batch } from "../columns/vector.js";
import type { Attribute, Expression } from "../plan/expression.js";
import { otherSide } from "../plan/join.js";
import type { Join } from "../plan/physical.js";
import { compileProjection } from "./evaluate.js";
import { JoinMatches, type Candidates } from "./join-matches.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** One side of a join, held whole and arranged for looking up by key. With no keys every row is a candidate: a nested loop. */
export class BuildSide {
  private readonly keys: KeyTable;
  /** The rows with key number `k` are `rows[offsets[k]..offsets[k + 1]]`. Where no key repeats or is null, that is just row `k`. */
  private readonly groups?: { readonly rows: Int32Array; readonly offsets: Int32Array };

  constructor(
    readonly batch: Batch,
    columns: readonly Attribute[],
    keys: readonly Expression[],
  ) {
    const vectors = compileProjection(keys, columns, 0)(batch).columns;
    this.keys = new KeyTable(keys.map(({ type }) => type));
    const numbers = this.keys.numberRows(vectors, batch.length);
    this.keys.freeze();
    const { size } = this.keys;
    // Null equals nothing, not even null.
    const bitmaps = vectors.flatMap(({ validity }) => (validity ? [validity] : []));
    if (size === batch.length && bitmaps.length === 0) return;
    for (const bits of bitmaps) for (let row = 0; row < batch.length; row++) if (!isValid(bits, row)) numbers[row] = -1;
    const offsets = new Int32Array(size + 1);
    for (let row = 0; row < batch.length; row++) if (numbers[row] >= 0) offsets[numbers[row] + 1]++;
    for (let key = 0; key < size; key++) offsets[key + 1] += offsets[key];
    const [next, rows] = [offsets.slice(), new Int32Array(offsets[size])];
    for (let row = 0; row < batch.length; row++) if (numbers[row] >= 0) rows[next[numbers[row]]++] = row;
    this.groups = { rows, offsets };
  }

  get heldBytes(): number {
    const { batch, keys, groups } = this;
    return batchBytes(batch) + keys.heldBytes + (groups ? groups.rows.byteLength + groups.offsets.byteLength : 0);
  }

  candidatesFor({ columns, length }: Batch): Candidates {
    const starts = this.keys.numberRows(columns, length);
    const ends = new Int32Array(length);
    const offsets = this.groups?.offsets;
    for (let row = 0; row < length; row++) {
      const number = starts[row];
      if (number < 0) starts[row] = 0;
      else if (!offsets) ends[row] = number + 1;
      else {
        starts[row] = offsets[number];
        ends[row] = offsets[number + 1];
      }
    }
    return { rows: this.groups?.rows, starts, ends };
  }

  /** It cannot be used afterwards. */
  release(): void {
    this.keys.clear();
  }
}

/** Which of the result's rows a task gives: those of streamed rows, those of build rows that depend on all of them, or both. */
export type JoinShare = "streamed" | "build" | "both";

/** Streams one side past the other. The streamed side is neither sorted nor held. */
export async function* hashJoin(streamed: Input, build: BuildSide, join: Join, share: JoinShare): Batches {
  const matches = new JoinMatches(join);
  const readKeys = projectionOver(streamed, join.keys[otherSide(join.build)]);
  const matched = share === "streamed" ? undefined : new Uint8Array(build.batch.length);
  for await (const batch of streamed.batches) {
    for (const result of matches.forStreamed(batch, build.batch, build.candidatesFor(readKeys(batch)), matched)) {
      if (share !== "build") yield result;
    }
  }
  if (matched) yield* inBatches(matches.forBuild(build.batch, matched, emptyBatch(streamed.columns)));
}
