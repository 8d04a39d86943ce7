import type { Attribute } from "./expression.js";
import { mapList } from "./lists.js";
import { remembered } from "./remembered-value.js";

export type JoinType = "Inner" | "Cross" | "LeftOuter" | "RightOuter" | "FullOuter" | "LeftSemi" | "LeftAnti";
export type JoinHint = "broadcast" | "merge" | "shuffle_hash" | "shuffle_replicate_nl";

/** The position of a join's child. */
export type Side = 0 | 1;
export const LEFT: Side = 0;
export const RIGHT: Side = 1;
export const SIDES: readonly Side[] = [LEFT, RIGHT];
export const otherSide = (side: Side): Side => (side === LEFT ? RIGHT : LEFT);

export const isInner = (type: JoinType): boolean => type === "Inner" || type === "Cross";

/** A semi or anti join only chooses among the left rows, and has none of the right's columns. */
export const onlyFilters = (type: JoinType): boolean => type === "LeftSemi" || type === "LeftAnti";

/** Whether a row of this side is in the result even when nothing matches it. */
export function keepsUnmatched(type: JoinType, side: Side): boolean {
  return type === "FullOuter" || (side === LEFT ? type === "LeftOuter" || type === "LeftAnti" : type === "RightOuter");
}

/**
 * Whether a row of this side can be judged only after seeing all of the other side, which no single task of a broadcast
 * join does.
 */
export const needsAllOfOther = (type: JoinType, side: Side): boolean =>
  keepsUnmatched(type, side) || (side === LEFT && onlyFilters(type));

/** Whether this side's columns are filled with null for unmatched rows of the other. */
export const isPadded = (type: JoinType, side: Side): boolean =>
  !onlyFilters(type) && keepsUnmatched(type, otherSide(side));

const padded = remembered((columns: readonly Attribute[]) =>
  mapList(columns, (column) => (column.nullable ? column : { ...column, nullable: true })),
);

/**
 * Adaptive execution makes its joins anew after each stage. They get the same list as before, with what is known about
 * it.
 */
const followedBy = remembered((left: readonly Attribute[]) =>
  remembered((right: readonly Attribute[]) => left.concat(right)),
);

export function joinOutput(type: JoinType, sides: readonly (readonly Attribute[])[]): readonly Attribute[] {
  if (onlyFilters(type)) return sides[LEFT];
  const [left, right] = SIDES.map((side) => (isPadded(type, side) ? padded(sides[side]) : sides[side]));
  return followedBy(left)(right);
}
