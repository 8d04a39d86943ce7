import { windowFunctionNamed } from "../../functions/registry.js";
import { conjuncts, unaliased, type Alias, type Expression, type WindowCall } from "../../plan/expression.js";
import type { Logical, LogicalPlan } from "../../plan/logical.js";
import { MIRRORED } from "../../plan/text/pushed-filters.js";
import { transformDown } from "../../plan/tree.js";
import { ROWS_SO_FAR, sameFrame } from "../../plan/window-frame.js";
import { maxRows } from "../facts.js";
import { noRows } from "./propagate-empty-relation.js";
import type { PlanningContext } from "./rule.js";

type Window = Logical<"Window">;

const callOf = (column: Alias): WindowCall => unaliased(column) as WindowCall;

/** No row's results depend on the rows after it. */
const looksOnlyBack = ({ added, orders }: Window): boolean =>
  orders.length > 0 &&
  added
    .map(callOf)
    .every(({ name, frame }) => sameFrame(frame, ROWS_SO_FAR) && !windowFunctionNamed(name)?.needsGroupSize);

function overFirstRows(window: Window, count: number): LogicalPlan {
  const sorted: LogicalPlan = { kind: "Sort", orders: window.orders, global: true, child: window.child };
  return { ...window, child: { kind: "GlobalLimit", count, child: { kind: "LocalLimit", count, child: sorted } } };
}

/** The highest value of the column that passes the test. */
function highestPassing(test: Expression, { id }: Alias): number {
  if (test.kind !== "call" || !MIRRORED.has(test.name)) return Infinity;
  const [column, limit] = test.args[0].kind === "literal" ? test.args.toReversed() : test.args;
  if (column.kind !== "attribute" || column.id !== id || limit.kind !== "literal" || limit.value === null)
    return Infinity;
  const sign = column === test.args[0] ? test.name : MIRRORED.get(test.name);
  return sign === "<" ? Number(limit.value) - 1 : sign === "<=" || sign === "=" ? Number(limit.value) : Infinity;
}

/** Top N of each group: with a filter on a rank, each task drops the rows that cannot pass it before they are shuffled. */
export function inferWindowGroupLimit(plan: LogicalPlan, { settings }: PlanningContext): LogicalPlan {
  return transformDown(plan, (node) => {
    if (node.kind !== "Filter" || node.child.kind !== "Window" || !looksOnlyBack(node.child)) return node;
    const window = node.child;
    const limits = window.added
      .map((column) => ({
        ranking: callOf(column).name,
        count: Math.min(...conjuncts(node.condition).map((test) => highestPassing(test, column))),
      }))
      .filter(({ ranking, count }) => windowFunctionNamed(ranking)?.ranks && count < Infinity)
      .sort((a, b) => a.count - b.count);
    const limit = limits.find(({ ranking }) => ranking === "row_number") ?? limits.at(0);
    if (!limit || limit.count > settings["spark.sql.optimizer.windowGroupLimitThreshold"]) return node;
    if (maxRows(window.child) <= limit.count) return node;
    if (limit.count <= 0) return noRows(node);
    const { keys, orders, child } = window;
    if (limit.ranking === "row_number" && keys.length === 0)
      return { ...node, child: overFirstRows(window, limit.count) };
    return { ...node, child: { ...window, child: { kind: "WindowGroupLimit", keys, orders, ...limit, child } } };
  });
}

/** The first rows of a window with no keys need only the first rows of its order. */
export function limitPushDownThroughWindow(plan: LogicalPlan): LogicalPlan {
  return transformDown(plan, (node) => {
    if (node.kind !== "LocalLimit") return node;
    const select = node.child.kind === "Project" ? node.child : undefined;
    const window = select?.child ?? node.child;
    if (
      window.kind !== "Window" ||
      window.keys.length > 0 ||
      !looksOnlyBack(window) ||
      maxRows(window.child) <= node.count
    )
      return node;
    const limited = overFirstRows(window, node.count);
    return select ? { ...select, child: limited } : limited;
  });
}
