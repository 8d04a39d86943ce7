import { elementsOf } from "../columns/elements.js";
import { NO_ROW, take, takeOrNull } from "../columns/take.js";
import { BATCH_ROWS } from "../columns/vector.js";
import { buildVector } from "../columns/build.js";
import type { Physical } from "../plan/physical.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** Repeats each row once for each element of its array. With `outer`, a row that has none stays, beside a null. */
export async function* generate(input: Input, { generator, outer, kept, generated }: Physical<"Generate">): Batches {
  const read = projectionOver(input, [generator.args[0], ...kept]);
  for await (const batch of input.batches) {
    const [arrays, ...others] = read(batch).columns;
    const { elements, offsets } = elementsOf(arrays);
    for (let row = 0; row < batch.length;) {
      const [sources, picks]: number[][] = [[], []];
      for (; row < batch.length && picks.length < BATCH_ROWS; row++) {
        for (let at = offsets[row]; at < offsets[row + 1]; at++) picks.push(at);
        if (outer && offsets[row] === offsets[row + 1]) picks.push(NO_ROW);
        while (sources.length < picks.length) sources.push(row);
      }
      const { length } = picks;
      const rows = Int32Array.from(sources);
      const positionAt = (index: number): number | null =>
        picks[index] === NO_ROW ? null : picks[index] - offsets[rows[index]];
      const positions = generated.length === 2 ? [buildVector("int", length, positionAt)] : [];
      yield {
        length,
        columns: [
          ...others.map((column) => take(column, rows)),
          ...positions,
          ...takeOrNull([elements], Int32Array.from(picks)),
        ],
      };
    }
  }
}
