import { emptyBatch } from "../columns/build.js";
import { KeyTable } from "../columns/key-table.js";
import { batchBytes } from "../columns/size.js";
import { inBatches, sequence } from "../columns/take.js";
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
  /** The rows with key number `k` are `rows[offsets[k]..offsets[k + 1]]`. */
  private readonly rows: Int32Array;
  private readonly offsets: Int32Array;

  constructor(
    readonly batch: Batch,
    columns: readonly Attribute[],
    keys: readonly Expression[],
  ) {
    const vectors = compileProjection(keys, columns, 0)(batch).columns;
    this.keys = new KeyTable(keys.map(({ type }) => type));
    const numbers = this.keys.numberRows(vectors, batch.length);
    this.keys.freeze();
    // Null equals nothing, not even null.
    const usable = sequence(0, batch.length).filter((row) => vectors.every(({ validity }) => isValid(validity, row)));
    this.offsets = new Int32Array(this.keys.size + 1);
    for (const row of usable) this.offsets[numbers[row] + 1]++;
    for (let key = 0; key < this.keys.size; key++) this.offsets[key + 1] += this.offsets[key];
    const next = this.offsets.slice();
    this.rows = new Int32Array(usable.length);
    for (const row of usable) this.rows[next[numbers[row]]++] = row;
  }

  get heldBytes(): number {
    return batchBytes(this.batch) + this.keys.heldBytes + this.rows.byteLength + this.offsets.byteLength;
  }

  candidatesFor({ columns, length }: Batch): Candidates {
    const numbers = this.keys.numberRows(columns, length);
    const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
    for (let row = 0; row < length; row++) {
      if (numbers[row] < 0) continue;
      starts[row] = this.offsets[numbers[row]];
      ends[row] = this.offsets[numbers[row] + 1];
    }
    return { rows: this.rows, starts, ends };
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
