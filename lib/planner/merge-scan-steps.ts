// When Spark plans a scan, it takes in all the selects and filters right above the source. So a filter reaches the
// files through a select even if the pushdown rules are excluded, and two selects merge even without CollapseProject.
// This step does the same. It is no optimizer rule, and cannot be excluded.
import { alias, inline } from "../plan/expression.js";
import { filter, project, type LogicalPlan } from "../plan/logical.js";
import { transformUp } from "../plan/tree.js";
import { isDeterministicStep } from "./facts.js";
import { scanSteps } from "./physical/scans.js";
import { collapsed } from "./rules/collapse-project.js";

function merged(node: LogicalPlan): LogicalPlan {
  if (node.kind !== "Project" && node.kind !== "Filter") return node;
  const select = node.child;
  if (select.kind !== "Project" || !scanSteps(select)) return node;
  if (node.kind === "Project") {
    const columns = collapsed(node.columns, select.columns);
    return columns ? project(columns, select.child) : node;
  }
  // The condition may move if it could merge into the select as one more column.
  const canMove = isDeterministicStep(select) && collapsed([alias(node.condition, "condition", -1)], select.columns);
  return canMove ? project(select.columns, filter(inline(node.condition, select.columns), select.child)) : node;
}

export const mergeScanSteps = (plan: LogicalPlan): LogicalPlan => transformUp(plan, merged);
