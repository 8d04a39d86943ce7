/**
 * The rows around the current one that a window function sees. Each bound is a distance from it: in rows, or in values
 * of the order's key. 0 is the current row, and an infinity the edge of the group.
 */
export interface WindowFrame {
  readonly unit: "rows" | "range";
  readonly from: number;
  readonly to: number;
}

export const WHOLE_GROUP: WindowFrame = { unit: "rows", from: -Infinity, to: Infinity };
export const ROWS_SO_FAR: WindowFrame = { unit: "rows", from: -Infinity, to: 0 };
/** The default of an ordered window. It takes in the later rows that tie with the current one. */
export const VALUES_SO_FAR: WindowFrame = { unit: "range", from: -Infinity, to: 0 };

export const sameFrame = (a: WindowFrame, b: WindowFrame): boolean =>
  a.unit === b.unit && a.from === b.from && a.to === b.to;

function boundInPlan(distance: number): string {
  if (distance === 0) return "currentrow$()";
  if (Number.isFinite(distance)) return String(distance);
  return distance < 0 ? "unboundedpreceding$()" : "unboundedfollowing$()";
}

export function frameInPlan({ unit, from, to }: WindowFrame): string {
  return `specifiedwindowframe(${unit === "rows" ? "Row" : "Range"}Frame, ${boundInPlan(from)}, ${boundInPlan(to)})`;
}

function boundInName(distance: number): string {
  if (distance === 0) return "CURRENT ROW";
  if (Number.isFinite(distance)) return `${distance} FOLLOWING`;
  return distance < 0 ? "UNBOUNDED PRECEDING" : "UNBOUNDED FOLLOWING";
}

export function frameInName({ unit, from, to }: WindowFrame): string {
  return `${unit.toUpperCase()} BETWEEN ${boundInName(from)} AND ${boundInName(to)}`;
}
