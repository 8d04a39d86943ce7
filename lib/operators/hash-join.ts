import { filledArray, newArray } from "../columns/arrays.js";
import { emptyBatch } from "../columns/build.js";
import { KeyTable } from "../columns/key-table.js";
import { addressOf, kernels } from "../columns/kernels.js";
import { briefly, during, lentWhile, type Loan } from "../columns/loan.js";
import { spansFrom } from "../columns/order.js";
import { batchBytes } from "../columns/size.js";
import { inBatches } from "../columns/take.js";
import { isValid, type Batch } from "../columns/vector.js";
import type { Attribute, Expression } from "../plan/expression.js";
import { otherSide } from "../plan/join.js";
import type { Join } from "../plan/physical.js";
import { compileProjection } from "./evaluate.js";
import { JoinMatches } from "./join-matches.js";
import type { Candidates } from "./join-pairs.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** The rows with key number `k` are `rows[offsets[k]..offsets[k + 1]]`. */
interface Groups {
  readonly rows: Int32Array;
  readonly offsets: Int32Array;
}

/** Leaves out the rows whose number is negative. */
function groupedRows(numbers: Int32Array, size: number): Groups {
  const offsets = filledArray(Int32Array, size + 2);
  for (let row = 0; row < numbers.length; row++) if (numbers[row] >= 0) offsets[numbers[row] + 2]++;
  for (let key = 1; key <= size; key++) offsets[key + 1] += offsets[key];
  const rows = newArray(Int32Array, offsets[size + 1]);
  // Each key's start is one place too far on, and filling in its rows turns it into its end.
  for (let row = 0; row < numbers.length; row++) if (numbers[row] >= 0) rows[offsets[numbers[row] + 1]++] = row;
  return { rows, offsets };
}

/** One side of a join, held whole and arranged for looking up by key. With no keys every row is a candidate: a nested loop. */
export class BuildSide {
  private readonly keys: KeyTable;
  /** Where no key repeats or is null, key number `k` is just row `k`. */
  private readonly groups?: Groups;

  /** It takes over the `loan` that `batch` is on. */
  constructor(
    readonly batch: Batch,
    private readonly loan: Loan,
    columns: readonly Attribute[],
    keys: readonly Expression[],
  ) {
    this.keys = new KeyTable(keys.map(({ type }) => type));
    this.groups = briefly(() => {
      const vectors = compileProjection(keys, columns, 0)(batch).columns;
      const numbers = this.keys.numberRows(vectors, batch.length);
      // Null equals nothing, not even null.
      const bitmaps = vectors.flatMap(({ validity }) => (validity ? [validity] : []));
      if (this.keys.size === batch.length && bitmaps.length === 0) return undefined;
      for (const bits of bitmaps)
        for (let row = 0; row < batch.length; row++) if (!isValid(bits, row)) numbers[row] = -1;
      return during(loan, () => groupedRows(numbers, this.keys.size));
    });
    this.keys.freeze();
  }

  get heldBytes(): number {
    const { batch, keys, groups } = this;
    return batchBytes(batch) + keys.heldBytes + (groups ? groups.rows.byteLength + groups.offsets.byteLength : 0);
  }

  candidatesFor({ columns, length }: Batch): Candidates {
    const [numbers, { groups }] = [this.keys.numberRows(columns, length), this];
    if (!groups) return { only: numbers };
    const spans = spansFrom(length, (starts, ends) =>
      kernels.spansOfKeys(addressOf(numbers), length, addressOf(groups.offsets), starts, ends),
    );
    return { ...spans, rows: groups.rows };
  }

  outliveTask(): void {
    this.keys.outliveTask();
    this.loan.outliveTask();
  }

  /** It cannot be used afterwards. */
  release(): void {
    this.keys.clear();
    this.loan.end();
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
    const results = lentWhile(
      () => build.candidatesFor(readKeys(batch)),
      (candidates) => matches.forStreamed(batch, build.batch, candidates, matched),
    );
    for (const result of results) if (share !== "build") yield result;
  }
  if (matched) yield* inBatches(matches.forBuild(build.batch, matched, emptyBatch(streamed.columns)));
}
