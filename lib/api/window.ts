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

  partitionBy(...keys: Columns): WindowSpec {
    return new WindowSpec({ ...this.syntax, keys: keys.flat().map(columnSyntax) });
  }

  orderBy(...orders: Columns): WindowSpec {
    return new WindowSpec({ ...this.syntax, orders: orders.flat().map(columnSyntax) });
  }

  /** The frame, counted in rows from the current one: -1 is the row before. Both ends are included. */
  rowsBetween(start: number, end: number): WindowSpec {
    return this.framed("rows", start, end);
  }

  /** The frame, measured in values of the one column that the window is ordered by. */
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
  readonly unboundedPreceding: number;
  readonly unboundedFollowing: number;
  readonly currentRow: number;
} = Object.assign(new WindowSpec(), { unboundedPreceding: -Infinity, unboundedFollowing: Infinity, currentRow: 0 });
