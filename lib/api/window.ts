import type { WindowSyntax } from "../plan/syntax.js";
import type { WindowFrame } from "../plan/window-frame.js";
import { requireWholeNumber } from "./arguments.js";
import { columnSyntax, type ColumnOrName } from "./column.js";

type Columns = (ColumnOrName | readonly ColumnOrName[])[];

/** Which rows a window function sees: those that share its row's keys, in an order, and within a frame. */
export class WindowSpec {
  /** @internal */
  readonly syntax: WindowSyntax;

  /** @internal */
  constructor(syntax: WindowSyntax = { keys: [], orders: [] }) {
    this.syntax = syntax;
  }

  /**
   * Gives each value of these columns a window of its own. Rows are shuffled by them; with none, all go to one task.
   */
  partitionBy(...cols: Columns): WindowSpec {
    return new WindowSpec({ ...this.syntax, keys: cols.flat().map(columnSyntax) });
  }

  /**
   * Sorts the rows of each window. With no frame, an aggregate then runs from the first row to this one and its ties.
   */
  orderBy(...cols: Columns): WindowSpec {
    return new WindowSpec({ ...this.syntax, orders: cols.flat().map(columnSyntax) });
  }

  /** Sets the frame, counted in rows from the current one: -1 is the row before. Both ends are included. */
  rowsBetween(start: number, end: number): WindowSpec {
    return this.framed("rows", start, end);
  }

  /** Sets the frame, measured in values of the one column that the window is ordered by. Both ends are included. */
  rangeBetween(start: number, end: number): WindowSpec {
    return this.framed("range", start, end);
  }

  private framed(unit: WindowFrame["unit"], start: number, end: number): WindowSpec {
    const [from, to] = [start, end].map((bound) =>
      Math.abs(bound) === Infinity ? bound : requireWholeNumber(bound, "A frame's bound") + 0,
    );
    return new WindowSpec({ ...this.syntax, frame: { unit, from, to } });
  }
}

/** Where a window starts, as in `Window.partitionBy("state").orderBy("date")`. */
export const Window: WindowSpec & {
  /** As the start of a frame, the window's first row. */
  readonly unboundedPreceding: number;
  /** As the end of a frame, the window's last row. */
  readonly unboundedFollowing: number;
  /** As either end of a frame, the row that the value is computed for. */
  readonly currentRow: number;
} = Object.assign(new WindowSpec(), { unboundedPreceding: -Infinity, unboundedFollowing: Infinity, currentRow: 0 });
