import { onlyFilters, otherSide, isPadded, SIDES } from "../plan/join.js";
import { outputOf, rangeLength, type Logical, type LogicalPlan } from "../plan/logical.js";
import type { DataType } from "../values/types.js";
import { isUniqueOn } from "./facts.js";
import { splitCondition } from "./join-keys.js";

const WIDTHS: Record<DataType, number> = {
  void: 1,
  boolean: 1,
  int: 4,
  float: 4,
  date: 4,
  long: 8,
  double: 8,
  timestamp: 8,
  string: 20,
};
const ROW_OVERHEAD = 8;

const rowWidth = (plan: LogicalPlan): number =>
  outputOf(plan).reduce((width, { type }) => width + WIDTHS[type], ROW_OVERHEAD);

function joinBytes(join: Logical<"Join">): number {
  const [left, right] = join.children.map(estimatedBytes);
  if (onlyFilters(join.type)) return left;
  const { keys } = splitCondition(join);
  const matchesOnce = SIDES.some(
    (side) =>
      !isPadded(join.type, otherSide(side)) && keys[side].length > 0 && isUniqueOn(join.children[side], keys[side]),
  );
  return matchesOnce ? left + right : left * right;
}

/**
 * Spark's guess at a plan's size, made without statistics. It starts from the size of the files and scales it by the width
 * of the columns kept. A filter or a groupBy does not lower it, however few rows they leave.
 */
export function estimatedBytes(plan: LogicalPlan): number {
  const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);
  if (plan.kind === "Relation") return sum(plan.table.files.map(({ bytes }) => bytes));
  if (plan.kind === "LocalRelation") return plan.batch.length * rowWidth(plan);
  if (plan.kind === "Range") return rangeLength(plan.bounds) * WIDTHS.long;
  if (plan.kind === "Union") return sum(plan.children.map(estimatedBytes));
  if (plan.kind === "Join") return joinBytes(plan);
  if (plan.kind === "GlobalLimit") return plan.count * rowWidth(plan);
  if (plan.kind === "Aggregate" && plan.keys.length === 0) return rowWidth(plan);
  const scaled = Math.max(1, Math.floor((estimatedBytes(plan.child) * rowWidth(plan)) / rowWidth(plan.child)));
  return plan.kind === "Expand" ? scaled * plan.projections.length : scaled;
}
