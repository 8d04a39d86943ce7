import { buildVector } from "../columns/build.js";
import { listSize, listStart } from "../columns/elements.js";
import { NO_ROW, take, takeOrNull } from "../columns/take.js";
import { BATCH_ROWS, type ListVector, type Vector } from "../columns/vector.js";
import type { Physical } from "../plan/physical.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** For each row of the output, the input row that it repeats, and its place among the arrays' elements or `NO_ROW`. */
interface Pairs {
  readonly rows: Int32Array;
  readonly elements: Int32Array;
}

/** Pairs each row with each of its elements, about a batch at a time. */
function* pairsOf(lists: ListVector, outer: boolean): Iterable<Pairs> {
  let row = 0;
  while (row < lists.length) {
    const rows: number[] = [];
    const elements: number[] = [];
    for (; row < lists.length && rows.length < BATCH_ROWS; row++) {
      const start = listStart(lists, row);
      const size = listSize(lists, row);
      for (let at = start; at < start + size; at++) elements.push(at);
      if (outer && size === 0) elements.push(NO_ROW);
      while (rows.length < elements.length) rows.push(row);
    }
    yield { rows: Int32Array.from(rows), elements: Int32Array.from(elements) };
  }
}

/** The position of each element within its array, which `posexplode` gives. */
function positionsOf(lists: ListVector, { rows, elements }: Pairs): Vector {
  return buildVector("int", rows.length, (index) =>
    elements[index] === NO_ROW ? null : elements[index] - listStart(lists, rows[index]),
  );
}

/** Repeats each row once for each element of its array. With `outer`, a row that has none stays, beside a null. */
export async function* generate(input: Input, { generator, outer, kept, generated }: Physical<"Generate">): Batches {
  const read = projectionOver(input, [generator.args[0], ...kept]);
  const givesPositions = generated.length === 2;
  for await (const batch of input.batches) {
    const [arrays, ...others] = read(batch).columns;
    const lists = arrays as ListVector;
    for (const pairs of pairsOf(lists, outer)) {
      yield {
        length: pairs.rows.length,
        columns: [
          ...others.map((column) => take(column, pairs.rows)),
          ...(givesPositions ? [positionsOf(lists, pairs)] : []),
          ...takeOrNull([lists.entries.elements], pairs.elements),
        ],
      };
    }
  }
}
