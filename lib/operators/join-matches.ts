import { emptyBatch } from "../columns/build.js";
import { lent } from "../columns/loan.js";
import { trueRows } from "../columns/select.js";
import { NO_ROW, rowsWhere, take, takeBatch, takeOrNull, takeValues } from "../columns/take.js";
import type { Batch } from "../columns/vector.js";
import { references } from "../plan/expression.js";
import { keepsUnmatched, LEFT, onlyFilters, otherSide, RIGHT, SIDES } from "../plan/join.js";
import { physicalOutput, type Join } from "../plan/physical.js";
import { MAX_INT } from "../values/long.js";
import { compileProjection } from "./evaluate.js";
import { completePairs, pairsFrom, type Candidates, type Pairs } from "./join-pairs.js";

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
      if (!onlyFilters(this.join.type) || this.join.build === RIGHT)
        yield* lent(() => this.result(streamed, build, pairs));
    }
  }

  /** The same where every build row is a candidate, and they come in several blocks, each with its own `matched`. */
  *forStreamedOverBlocks(streamed: Batch, blocks: Iterable<Batch>, matched?: Uint8Array[]): Iterable<Batch> {
    const { type, build: side, children } = this.join;
    const hasPartner = new Uint8Array(streamed.length);
    let index = 0;
    for (const block of blocks) {
      const all = {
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
        if (!onlyFilters(type)) yield* lent(() => this.paired(streamed, block, own, partners));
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

  private *pairs(streamed: Batch, build: Batch, candidates: Candidates, matched?: Uint8Array): Iterable<Pairs> {
    const isOneEnough = onlyFilters(this.join.type) && !this.passing && !matched;
    for (let first = 0; first < streamed.length;) {
      yield* lent(() => {
        let pairs = pairsFrom(candidates, first, isOneEnough ? 1 : MAX_INT);
        const { own, partners } = pairs;
        const kept = this.passing?.(this.arranged(streamed, build), this.arranged(own, partners));
        if (kept) pairs = { ...pairs, own: takeValues(own, kept), partners: takeValues(partners, kept) };
        if (matched) for (const partner of pairs.partners) matched[partner] = 1;
        first = pairs.last;
        return pairs;
      });
    }
  }

  private result(streamed: Batch, build: Batch, pairs: Pairs): Batch {
    const { type } = this.join;
    if (onlyFilters(type))
      return takeBatch(streamed, completePairs(pairs, type === "LeftSemi" ? 1 : 0, type === "LeftAnti").own);
    const { own, partners } = keepsUnmatched(type, otherSide(this.join.build))
      ? completePairs(pairs, MAX_INT, true)
      : pairs;
    return this.paired(streamed, build, own, partners);
  }

  private paired(streamed: Batch, build: Batch, own: Int32Array, partners: Int32Array): Batch {
    const sides = this.arranged(takeOrNull(streamed.columns, own), takeOrNull(build.columns, partners));
    return { length: own.length, columns: sides.flat() };
  }

  /** As left and right. */
  private arranged<T>(streamed: T, build: T): T[] {
    return this.join.build === RIGHT ? [streamed, build] : [build, streamed];
  }
}
