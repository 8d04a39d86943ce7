// What all the join strategies share. A strategy finds each streamed row's candidates: the build rows with an equal
// key. This file turns candidates into output in three steps:
//
//   1. List the pairs of a streamed row and a candidate, about a batch at a time.
//   2. Drop the pairs that fail the rest of the join condition, such as `a.start < b.end`.
//   3. Apply the join type. An inner join gives the pairs. An outer join adds its unmatched rows, beside nulls. A semi
//      join gives the left rows that have a pair, and an anti join those that have none. An existence join gives
//      every left row, and says which it is.

import { buildVector, emptyBatch } from "../columns/build.js";
import { trueRows } from "../columns/select.js";
import { NO_ROW, rowsWhere, sliceBatch, take, takeBatch, takeOrNull, takeValues } from "../columns/take.js";
import type { Batch } from "../columns/vector.js";
import { references, type Expression } from "../plan/expression.js";
import { keepsUnmatched, LEFT, onlyFilters, onlyTestsForMatch, otherSide, RIGHT, SIDES } from "../plan/join.js";
import { physicalOutput, type Join } from "../plan/physical.js";
import { MAX_INT } from "../values/long.js";
import { compileProjection } from "./evaluate.js";
import { completePairs, pairsFrom, type Candidates, type Pairs } from "./join-pairs.js";
import { lend, type BorrowedBatch } from "./memory/borrowed.js";
import { produce, produceFrom } from "./memory/streams.js";
import { taskIfAny } from "./task-scope.js";
import { SparkError } from "../values/errors.js";

/** Takes the left and right batches, and each pair's row in them. Returns the positions of the pairs that pass. */
type PairTest = (sides: readonly Batch[], rows: readonly Int32Array[]) => Int32Array;

/** The test fetches only the columns that the condition reads. */
function compileCondition(condition: Expression, join: Join): PairTest {
  const usedIds = new Set(references([condition]).map(({ id }) => id));
  const used = SIDES.flatMap((side) =>
    physicalOutput(join.children[side])
      .map((column, index) => ({ side, index, column }))
      .filter(({ column }) => usedIds.has(column.id)),
  );
  const usedColumns = used.map(({ column }) => column);
  const test = compileProjection([condition], usedColumns, 0);
  return (sides, rows) => {
    const columns = used.map(({ side, index }) => take(sides[side].columns[index], rows[side]));
    const [passes] = test({ length: rows[LEFT].length, columns }).columns;
    return trueRows(passes);
  };
}

/** The flags for one of several build batches, made when first needed. A flag is set once its row has found a match. */
export function matchFlags(all: Uint8Array[], index: number, batch: Batch): Uint8Array {
  all[index] ??= new Uint8Array(batch.length);
  return all[index];
}

export const tooManyRows = (): SparkError =>
  new SparkError(
    "SCALAR_SUBQUERY_TOO_MANY_ROWS",
    "A subquery that is used as a value gave more than one row. Reduce it to one with an aggregate such as max(), or test against all of its rows with IN.",
  );

const noRows = (length: number): Int32Array => new Int32Array(length).fill(NO_ROW);

export class JoinMatches {
  private readonly condition?: PairTest;

  constructor(private readonly join: Join) {
    this.condition = join.condition && compileCondition(join.condition, join);
  }

  /**
   * The output for one streamed batch, in its order. Sets the flag in `matched` of each build row that finds a match.
   */
  joinCandidates(streamed: Batch, build: Batch, candidates: Candidates, matched?: Uint8Array): Iterable<BorrowedBatch> {
    // A semi, anti or existence join gives left rows. If those are the build rows, they come from `buildSideOutput`.
    const givesOutput = !onlyTestsForMatch(this.join.type) || this.join.build === RIGHT;
    return this.flatMapPairs(streamed, build, candidates, matched, (pairs) =>
      givesOutput ? produce(() => this.applyJoinType(streamed, build, pairs)) : [],
    );
  }

  /**
   * The output for one streamed batch when every build row is a candidate. `matched` has flags for each build batch.
   */
  *joinWithAll(streamed: Batch, builds: Iterable<Batch>, matched?: Uint8Array[]): Iterable<BorrowedBatch> {
    const { type, build: buildSide, children } = this.join;
    const hasMatch = new Uint8Array(streamed.length);
    let index = 0;
    for (const build of builds) {
      const starts = new Int32Array(streamed.length);
      const ends = new Int32Array(streamed.length).fill(build.length);
      const flags = matched && matchFlags(matched, index, build);
      index++;
      yield* this.flatMapPairs(streamed, build, { starts, ends }, flags, ({ own, partners }) => {
        for (const row of own) hasMatch[row] = 1;
        return onlyTestsForMatch(type) ? [] : produce(() => this.sideBySide(streamed, build, own, partners));
      });
    }
    if (onlyTestsForMatch(type)) {
      yield lend(this.testedRows(streamed, hasMatch));
    } else if (keepsUnmatched(type, otherSide(buildSide))) {
      const rows = this.rowsToKeep(hasMatch);
      const noBuildRows = emptyBatch(physicalOutput(children[buildSide]));
      yield lend(this.sideBySide(streamed, noBuildRows, rows, noRows(rows.length)));
    }
  }

  /** The output that comes from build rows, once every streamed row that could match them has been seen. */
  buildSideOutput(build: Batch, matched: Uint8Array, noStreamedRows: Batch): Batch {
    if (onlyTestsForMatch(this.join.type)) return this.testedRows(build, matched);
    const rows = this.rowsToKeep(matched);
    return this.sideBySide(noStreamedRows, build, noRows(rows.length), rows);
  }

  /** The output of a semi, anti or existence join for some left rows, given which of them found a match. */
  private testedRows(left: Batch, matched: Uint8Array): Batch {
    if (onlyFilters(this.join.type)) return takeBatch(left, this.rowsToKeep(matched));
    const exists = buildVector("boolean", left.length, (row) => matched[row] === 1);
    return { length: left.length, columns: [...left.columns, exists] };
  }

  /** A semi join keeps the rows that found a match. An anti or outer join keeps those that found none. */
  private rowsToKeep(matched: Uint8Array): Int32Array {
    const wanted = this.join.type === "LeftSemi" ? 1 : 0;
    return rowsWhere(matched.length, (row) => matched[row] === wanted);
  }

  /** Steps 1 and 2: calls `outputOf` with about a batch of matching pairs at a time. */
  private *flatMapPairs(
    streamed: Batch,
    build: Batch,
    candidates: Candidates,
    matched: Uint8Array | undefined,
    outputOf: (pairs: Pairs) => Iterable<BorrowedBatch>,
  ): Iterable<BorrowedBatch> {
    const isOneEnough = onlyTestsForMatch(this.join.type) && !this.condition && !matched;
    const mostPerRow = isOneEnough ? 1 : MAX_INT;
    const counters = taskIfAny()?.counters;
    let nextRow = 0;
    const nextPairs = (): Pairs => {
      const tried = pairsFrom(candidates, nextRow, mostPerRow);
      if (counters) counters.joinPairs += tried.own.length;
      const pairs = this.passingCondition(streamed, build, tried);
      if (matched) for (const buildRow of pairs.partners) matched[buildRow] = 1;
      nextRow = pairs.last;
      return pairs;
    };
    while (nextRow < streamed.length) yield* produceFrom(nextPairs, outputOf);
  }

  private passingCondition(streamed: Batch, build: Batch, pairs: Pairs): Pairs {
    if (!this.condition) return pairs;
    const { own, partners } = pairs;
    const passing = this.condition(this.leftAndRight(streamed, build), this.leftAndRight(own, partners));
    return { ...pairs, own: takeValues(own, passing), partners: takeValues(partners, passing) };
  }

  /** Step 3. */
  private applyJoinType(streamed: Batch, build: Batch, pairs: Pairs): Batch {
    const { type } = this.join;
    if (type === "LeftSemi") return takeBatch(streamed, completePairs(pairs, 1, false).own);
    if (type === "LeftAnti") return takeBatch(streamed, completePairs(pairs, 0, true).own);
    if (type === "ExistenceJoin") {
      const matched = new Uint8Array(pairs.last - pairs.first);
      for (const row of pairs.own) matched[row - pairs.first] = 1;
      return this.testedRows(sliceBatch(streamed, pairs.first, pairs.last), matched);
    }
    if (type === "LeftSingle" && pairs.own.some((row, index) => row === pairs.own[index + 1])) throw tooManyRows();
    const addsUnmatched = keepsUnmatched(type, otherSide(this.join.build));
    const { own, partners } = addsUnmatched ? completePairs(pairs, MAX_INT, true) : pairs;
    return this.sideBySide(streamed, build, own, partners);
  }

  /** The columns of both sides for each pair of rows. `NO_ROW` gives nulls. */
  private sideBySide(streamed: Batch, build: Batch, streamedRows: Int32Array, buildRows: Int32Array): Batch {
    const sides = this.leftAndRight(takeOrNull(streamed.columns, streamedRows), takeOrNull(build.columns, buildRows));
    return { length: streamedRows.length, columns: sides.flat() };
  }

  private leftAndRight<T>(streamed: T, build: T): T[] {
    return this.join.build === RIGHT ? [streamed, build] : [build, streamed];
  }
}
