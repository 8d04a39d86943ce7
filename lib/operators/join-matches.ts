import { emptyBatch } from "../columns/build.js";
import { NO_ROW, rowsWhere, sequence, take, takeBatch, takeOrNull, takeWords, trueRows } from "../columns/take.js";
import { BATCH_ROWS, type Batch } from "../columns/vector.js";
import { references } from "../plan/expression.js";
import { keepsUnmatched, LEFT, onlyFilters, otherSide, RIGHT, SIDES } from "../plan/join.js";
import { physicalOutput, type Join } from "../plan/physical.js";
import { compileProjection } from "./evaluate.js";

/**
 * The build rows that each row of a streamed batch may match: those of row `i` are `rows[starts[i]..ends[i]]`. Finding
 * these is all that the join strategies do differently.
 */
export interface Candidates {
  readonly rows: Int32Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** The matches of the streamed rows from `first` up to `last`: row `own[i]` goes with the build row `partners[i]`. */
interface Pairs {
  readonly own: Int32Array;
  readonly partners: Int32Array;
  readonly first: number;
  readonly last: number;
}

/** Turns candidates into result rows, by the join's type and the rest of its condition. */
export class JoinMatches {
  private readonly passing?: (sides: readonly Batch[], rows: readonly Int32Array[]) => Int32Array;

  constructor(private readonly join: Join) {
    if (!join.condition) return;
    const used = references([join.condition]);
    const outputs = join.children.map(physicalOutput);
    const places = SIDES.flatMap((side) =>
      outputs[side].flatMap(({ id }, index) => (used.some((column) => column.id === id) ? [{ side, index }] : [])),
    );
    const test = compileProjection(
      [join.condition],
      places.map(({ side, index }) => outputs[side][index]),
      0,
    );
    this.passing = (sides, rows) => {
      const columns = places.map(({ side, index }) => take(sides[side].columns[index], rows[side]));
      return trueRows(test({ length: rows[LEFT].length, columns }).columns[0]);
    };
  }

  /** The result rows for one streamed batch, in its order. Marks in `matched` the build rows that found a partner. */
  *forStreamed(streamed: Batch, build: Batch, candidates: Candidates, matched?: Uint8Array): Iterable<Batch> {
    for (const pairs of this.pairs(streamed, build, candidates, matched)) {
      if (!onlyFilters(this.join.type) || this.join.build === RIGHT) yield this.result(streamed, build, pairs);
    }
  }

  /** The same where every build row is a candidate, and they come in several blocks, each with its own `matched`. */
  *forStreamedOverBlocks(streamed: Batch, blocks: Iterable<Batch>, matched?: Uint8Array[]): Iterable<Batch> {
    const { type, build: side, children } = this.join;
    const hasPartner = new Uint8Array(streamed.length);
    let index = 0;
    for (const block of blocks) {
      const all = {
        rows: sequence(0, block.length),
        starts: new Int32Array(streamed.length),
        ends: new Int32Array(streamed.length).fill(block.length),
      };
      for (const { own, partners } of this.pairs(
        streamed,
        block,
        all,
        matched && (matched[index++] ??= new Uint8Array(block.length)),
      )) {
        for (const row of own) hasPartner[row] = 1;
        if (!onlyFilters(type)) yield this.paired(streamed, block, own, partners);
      }
    }
    if (!onlyFilters(type) && !keepsUnmatched(type, otherSide(side))) return;
    const rows = rowsWhere(streamed.length, (row) => (hasPartner[row] === 1) === (type === "LeftSemi"));
    yield onlyFilters(type)
      ? takeBatch(streamed, rows)
      : this.paired(
          streamed,
          emptyBatch(physicalOutput(children[side])),
          rows,
          new Int32Array(rows.length).fill(NO_ROW),
        );
  }

  /** The result rows that come from build rows, once all that could match them has been seen. */
  forBuild(build: Batch, matched: Uint8Array, streamedShape: Batch): Batch {
    const rows = rowsWhere(build.length, (row) => (matched[row] === 1) === (this.join.type === "LeftSemi"));
    return onlyFilters(this.join.type)
      ? takeBatch(build, rows)
      : this.paired(streamedShape, build, new Int32Array(rows.length).fill(NO_ROW), rows);
  }

  private *pairs(
    streamed: Batch,
    build: Batch,
    { rows, starts, ends }: Candidates,
    matched?: Uint8Array,
  ): Iterable<Pairs> {
    const isOneEnough = onlyFilters(this.join.type) && !this.passing && !matched;
    const countOf = (row: number): number =>
      isOneEnough ? Math.min(1, ends[row] - starts[row]) : ends[row] - starts[row];
    for (let first = 0, last = 0; first < streamed.length; first = last) {
      let total = 0;
      while (last < streamed.length && total < BATCH_ROWS) total += countOf(last++);
      let [own, partners]: Int32Array[] = [new Int32Array(total), new Int32Array(total)];
      for (let row = first, at = 0; row < last; row++) {
        for (let next = starts[row], end = next + countOf(row); next < end; next++) {
          own[at] = row;
          partners[at++] = rows[next];
        }
      }
      const kept = this.passing?.(this.arranged(streamed, build), this.arranged(own, partners));
      if (kept) [own, partners] = [takeWords(own, kept), takeWords(partners, kept)];
      if (matched) for (const partner of partners) matched[partner] = 1;
      yield { own, partners, first, last };
    }
  }

  private result(streamed: Batch, build: Batch, { own, partners, first, last }: Pairs): Batch {
    const { type } = this.join;
    if (!onlyFilters(type) && !keepsUnmatched(type, otherSide(this.join.build)))
      return this.paired(streamed, build, own, partners);
    const [rows, others]: number[][] = [[], []];
    for (let row = first, at = 0; row < last; row++) {
      const start = at;
      for (; own[at] === row; at++) {
        if (type === "LeftAnti" || (type === "LeftSemi" && at > start)) continue;
        rows.push(row);
        others.push(partners[at]);
      }
      if (at > start || type === "LeftSemi") continue;
      rows.push(row);
      others.push(NO_ROW);
    }
    const chosen = Int32Array.from(rows);
    return onlyFilters(type)
      ? takeBatch(streamed, chosen)
      : this.paired(streamed, build, chosen, Int32Array.from(others));
  }

  private paired(streamed: Batch, build: Batch, own: Int32Array, partners: Int32Array): Batch {
    const sides = this.arranged(
      streamed.columns.map((column) => takeOrNull(column, own)),
      build.columns.map((column) => takeOrNull(column, partners)),
    );
    return { length: own.length, columns: sides.flat() };
  }

  /** As left and right. */
  private arranged<T>(streamed: T, build: T): T[] {
    return this.join.build === RIGHT ? [streamed, build] : [build, streamed];
  }
}
