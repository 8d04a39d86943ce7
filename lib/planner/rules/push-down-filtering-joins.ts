// A semi or anti join only keeps or drops rows of its left side. That makes it a filter, and PushDownLeftSemiAntiJoin
// moves it down like one, so that the steps it passes get fewer rows.
//
// Example:
//   tickets.repartition(2).join(states, F.expr("state = abbr"), "semi")
// Before PushDownLeftSemiAntiJoin:
//   Join LeftSemi, (state = abbr)
//   :- Repartition 2, true
//   :  +- Relation [id,state,code,fine] parquet
//   +- Relation [abbr,name] parquet
// After PushDownLeftSemiAntiJoin:
//   Repartition 2, true
//   +- Join LeftSemi, (state = abbr)
//      :- Relation [id,state,code,fine] parquet
//      +- Relation [abbr,name] parquet
//
// PushLeftSemiLeftAntiThroughJoin moves it below another join, onto the side that its condition reads.
// Example:
//   tickets.crossJoin(spark.range(2).toDF("copy")).join(states, F.expr("state = abbr"), "semi")
// Before PushLeftSemiLeftAntiThroughJoin:
//   Join LeftSemi, (state = abbr)
//   :- Join Cross
//   :  :- Relation [id,state,code,fine] parquet
//   :  +- Project [id AS copy]
//   :     +- Range (0, 2, step=1, splits=Some(2))
//   +- Relation [abbr,name] parquet
// After PushLeftSemiLeftAntiThroughJoin:
//   Join Cross
//   :- Join LeftSemi, (state = abbr)
//   :  :- Relation [id,state,code,fine] parquet
//   :  +- Relation [abbr,name] parquet
//   +- Project [id AS copy]
//      +- Range (0, 2, step=1, splits=Some(2))
//
// Below a limit, the join would change which rows the limit keeps.
// Counter-example:
//   tickets.limit(10).join(states, F.expr("state = abbr"), "semi")
// Unchanged by PushDownLeftSemiAntiJoin:
//   Join LeftSemi, (state = abbr)
//   :- Filter isnotnull(state)
//   :  +- GlobalLimit 10
//   :     +- LocalLimit 10
//   :        +- Relation [id,state,code,fine] parquet
//   +- Project [abbr]
//      +- Filter isnotnull(abbr)
//         +- Relation [abbr,name] parquet
import { hasAggregate, inline, readsOnly, rebind } from "../../plan/expression.js";
import { isPadded, onlyFilters, RIGHT, SIDES } from "../../plan/join.js";
import { computesColumns, outputOf, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { transformDown } from "../../plan/tree.js";
import { isDeterministicStep } from "../facts.js";
import { affordableBelow } from "../inlining.js";
import { estimatedBytes } from "../size-estimate.js";
import type { PlanningContext } from "./rule.js";

/** The join, moved below the top step of its left side if it may be. `threshold` is the largest size to broadcast. */
function pushed(join: Logical<"Join">, threshold: number): LogicalPlan {
  const [left, right] = join.children;
  if (!join.condition || !isDeterministicStep(left)) return join;
  if (computesColumns(left) && affordableBelow([join.condition], left).length === 0) return join;
  const condition = computesColumns(left) ? inline(join.condition, left.columns) : join.condition;
  const over = (below: LogicalPlan): LogicalPlan => ({ ...join, condition, children: [below, right] });
  switch (left.kind) {
    case "Project":
    case "Sort":
    case "Repartition":
    case "RepartitionByExpression":
      return { ...left, child: over(left.child) };
    case "Aggregate": {
      // Below the aggregate there are more rows, which only a broadcast join can afford.
      const isSmall = join.hints[RIGHT] !== "shuffle_hash" && estimatedBytes(right) <= threshold;
      const isBroadcast = join.hints[RIGHT] === "broadcast" || isSmall;
      return isBroadcast && left.keys.length > 0 && !hasAggregate(condition)
        ? { ...left, child: over(left.child) }
        : join;
    }
    case "Union":
      return {
        ...left,
        children: left.children.map((child) => ({
          ...join,
          condition: rebind(condition, outputOf(left), outputOf(child)),
          children: [child, right],
        })),
      };
    case "Window":
      return readsOnly([condition], [...left.keys.filter((key) => key.kind === "attribute"), ...outputOf(right)])
        ? { ...left, child: over(left.child) }
        : join;
    case "Generate":
      return readsOnly([condition], [...left.kept, ...outputOf(right)]) ? { ...left, child: over(left.child) } : join;
    default:
      return join;
  }
}

/** The semi or anti join, moved onto the side of the join below it that its condition reads. */
function pushedThroughJoin(join: Logical<"Join">): LogicalPlan {
  const [lower, right] = join.children;
  const { condition } = join;
  if (lower.kind !== "Join" || onlyFilters(lower.type) || !condition || !isDeterministicStep(lower)) return join;
  const side = SIDES.find((each) => readsOnly([condition], [...outputOf(lower.children[each]), ...outputOf(right)]));
  if (side === undefined || isPadded(lower.type, side)) return join;
  const moved: LogicalPlan = { ...join, children: [lower.children[side], right] };
  return { ...lower, children: lower.children.with(side, moved) };
}

const isFilteringJoin = (node: LogicalPlan): node is Logical<"Join"> => node.kind === "Join" && onlyFilters(node.type);

export function pushDownLeftSemiAntiJoin(plan: LogicalPlan, { settings }: PlanningContext): LogicalPlan {
  const threshold = settings["spark.sql.autoBroadcastJoinThreshold"];
  return transformDown(plan, (node) => (isFilteringJoin(node) ? pushed(node, threshold) : node));
}

export function pushLeftSemiLeftAntiThroughJoin(plan: LogicalPlan): LogicalPlan {
  return transformDown(plan, (node) => (isFilteringJoin(node) ? pushedThroughJoin(node) : node));
}
