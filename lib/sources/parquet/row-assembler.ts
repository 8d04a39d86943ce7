import type { Value } from "../../values/types.js";
import { isRepeated, type ReadableColumn } from "./columns.js";
import { endsTooSoon } from "./encodings.js";

/**
 * Puts a column's values back into rows, nulls and lists. Parquet stores only the values that are there, and two levels
 * for each slot. The definition level counts the optional and repeated nodes above the value that are present. The
 * repetition level is the depth of the list that the slot goes on with, or 0 where a row begins. For an `array<int>`:
 *
 *     rows          [7, null]    []    null
 *     repetition     0  1        0     0
 *     definition     3  2        1     0
 *     values         7
 */
export class RowAssembler {
  /**
   * For each depth of list, the definition level from which it has an element. One level lower, it is there but empty.
   */
  private readonly elementLevels: number[] = [];
  /** The definition level at which the value itself is there. */
  private valueLevel = 0;
  /** The rows that have not been handed out, and then the lists that the last slot was in, outermost first. */
  private readonly open: Value[][] = [[]];

  constructor({ nodes }: ReadableColumn) {
    for (const node of nodes.slice(1)) {
      if (node.element.repetition_type !== "REQUIRED") this.valueLevel++;
      if (isRepeated(node)) this.elementLevels.push(this.valueLevel);
    }
  }

  get hasDefinitions(): boolean {
    return this.valueLevel > 0;
  }

  /** Takes one page, and gives the rows that are complete. A row of lists may go on in the next page. */
  add(slots: number, values: Value[], definitions: ArrayLike<number>, repetitions: ArrayLike<number>): Value[] {
    const { open, elementLevels, valueLevel } = this;
    if (elementLevels.length === 0 && values.length === slots) return values;
    let used = 0;
    for (let slot = 0; slot < slots; slot++) {
      const definition = definitions[slot];
      let depth = elementLevels.length > 0 ? repetitions[slot] : 0;
      if (depth >= open.length) throw new Error("a page goes on with a list that was never begun");
      while (depth < elementLevels.length && definition >= elementLevels[depth]) {
        const list: Value[] = [];
        open[depth].push(list);
        depth++;
        open[depth] = list;
      }
      if (depth < elementLevels.length) open[depth].push(definition === elementLevels[depth] - 1 ? [] : null);
      else open[depth].push(definition === valueLevel ? values[used++] : null);
    }
    if (used > values.length) endsTooSoon();
    const rows = open[0];
    open[0] = elementLevels.length > 0 ? rows.splice(-1) : [];
    return rows;
  }

  /** The row that the last page left open, if it did. */
  finish(): Value[] {
    return this.open[0];
  }
}
