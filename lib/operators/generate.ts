import { NO_ROW, take } from "../columns/take.js";
import { BATCH_ROWS } from "../columns/vector.js";
import type { Expansion, Generator } from "../functions/nested/generators.js";
import { definitionOf } from "../functions/registry.js";
import type { Physical } from "../plan/physical.js";
import { countParsesOf } from "./json-parses.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** For each row of the output, the input row that it repeats, and which of that row's results it is, or `NO_ROW`. */
interface Pairs {
  readonly rows: Int32Array;
  readonly positions: Int32Array;
}

/** Pairs each row with each of its results, a batch at a time. One row may fill many batches. */
function* pairsOf(expansion: Expansion, length: number, outer: boolean): Iterable<Pairs> {
  let rows: number[] = [];
  let positions: number[] = [];
  for (let row = 0; row < length; row++) {
    const count = expansion.count(row);
    const repeats = outer ? Math.max(1, count) : count;
    for (let position = 0; position < repeats; position++) {
      rows.push(row);
      positions.push(count === 0 ? NO_ROW : position);
      if (rows.length < BATCH_ROWS) continue;
      yield { rows: Int32Array.from(rows), positions: Int32Array.from(positions) };
      rows = [];
      positions = [];
    }
  }
  if (rows.length > 0) yield { rows: Int32Array.from(rows), positions: Int32Array.from(positions) };
}

/** Repeats each row once for each result of its generator. With `outer`, a row that has none stays, beside nulls. */
export async function* generate(input: Input, { generator, outer, kept }: Physical<"Generate">): Batches {
  const definition = definitionOf(generator.name) as Generator;
  const readArguments = projectionOver(input, generator.args);
  const readKept = projectionOver(input, kept);
  for await (const batch of input.batches) {
    const args = readArguments(batch).columns;
    if (definition.parsesJson) countParsesOf(args[0]);
    const expansion = definition.expansion(generator, args);
    const { columns } = readKept(batch);
    for (const { rows, positions } of pairsOf(expansion, batch.length, outer)) {
      const repeated = columns.map((column) => take(column, rows));
      yield { length: rows.length, columns: [...repeated, ...expansion.columns(rows, positions)] };
    }
  }
}
