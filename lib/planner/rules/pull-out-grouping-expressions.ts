import {
  alias,
  distinctExpressions,
  sameExpression,
  substitute,
  toAttribute,
  type Expression,
} from "../../plan/expression.js";
import { mapExpressions, outputOf, project, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { isConstant } from "../facts.js";
import type { PlanningContext } from "./rule.js";

/** Computes a key such as `code % 2` below the aggregate, which then groups by a plain column. */
export function pullOutGroupingExpressions(plan: LogicalPlan, { nextId }: PlanningContext): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Aggregate") return node;
    const computed = distinctExpressions(node.keys.filter((key) => key.kind !== "attribute" && !isConstant(key)));
    if (computed.length === 0) return node;
    const columns = computed.map((key) => alias(key, "_groupingexpression", nextId()));
    const pulledOut = (part: Expression): Expression | undefined => {
      if (part.kind === "aggregate") return part;
      const column = part.kind === "alias" ? undefined : columns.find((candidate) => sameExpression(candidate, part));
      return column && toAttribute(column);
    };
    const child = project([...outputOf(node.child), ...columns], node.child);
    return mapExpressions({ ...node, child }, (expression) => substitute(expression, pulledOut));
  });
}
