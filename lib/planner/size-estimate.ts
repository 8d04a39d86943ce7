import { type Attribute } from "../plan/expression.js";
import { onlyFilters, otherSide, isPadded, SIDES } from "../plan/join.js";
import { outputOf, rangeLength, type FileTable, type Logical, type LogicalPlan } from "../plan/logical.js";
import { remembered, rememberedWhilePlanning } from "../plan/remembered.js";
import { sum } from "../values/sum.js";
import { traitsOf } from "../values/type-traits.js";
import { isUniqueOn } from "./facts.js";
import { splitCondition } from "./join-keys.js";

const ROW_OVERHEAD = 8;
/** Spark's default for `spark.sql.defaultSizeInBytes`, which keeps a side from being broadcast. */
export const UNKNOWN_SIZE = 2 ** 63;

/** Spark does not list a partitioned table's files while planning, until a filter narrows them down. */
const isSizeUnknown = ({ source, partitionFields, isPruned }: FileTable): boolean =>
  !!source.table && partitionFields.length > 0 && !isPruned;

const widthOfAll = remembered((columns: readonly Attribute[]) =>
  columns.reduce((width, { type }) => width + traitsOf(type).width, ROW_OVERHEAD),
);

const rowWidth = (plan: LogicalPlan): number => widthOfAll(outputOf(plan));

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
export const estimatedBytes = rememberedWhilePlanning((plan: LogicalPlan): number => {
  if (plan.kind === "Relation")
    return isSizeUnknown(plan.table) ? UNKNOWN_SIZE : sum(plan.table.files.map(({ bytes }) => bytes));
  if (plan.kind === "JDBCRelation") return UNKNOWN_SIZE;
  if ("stored" in plan) return plan.stored.size.bytes;
  if (plan.kind === "LogicalQueryStage") return plan.bytes;
  if (plan.kind === "LocalRelation") return plan.isOpaque ? UNKNOWN_SIZE : plan.batch.length * rowWidth(plan);
  if (plan.kind === "Range") return rangeLength(plan.bounds) * traitsOf("long").width;
  if (plan.kind === "Union") return sum(plan.children.map(estimatedBytes));
  if (plan.kind === "Join") return joinBytes(plan);
  if (plan.kind === "GlobalLimit") return plan.count * rowWidth(plan);
  if (plan.kind === "Aggregate" && plan.keys.length === 0) return rowWidth(plan);
  if (plan.kind === "Sample") return Math.max(1, Math.ceil(estimatedBytes(plan.child) * plan.fraction));
  const scaled = Math.max(1, Math.floor((estimatedBytes(plan.child) * rowWidth(plan)) / rowWidth(plan.child)));
  return plan.kind === "Expand" ? scaled * plan.projections.length : scaled;
});
