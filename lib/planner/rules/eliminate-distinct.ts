import { aggregateOf } from "../../functions/registry.js";
import { substitute, type Expression } from "../../plan/expression.js";
import { mapExpressions, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { isUniqueOn, maxRows } from "../facts.js";

/** Drops the DISTINCT of an aggregate that duplicates cannot change, or that will see none. */
export function eliminateDistinct(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Aggregate") return node;
    const plain = (part: Expression): Expression | undefined => {
      if (part.kind !== "aggregate" || !part.distinct) return undefined;
      return aggregateOf(part).ignoresDuplicates || maxRows(node.child) <= 1 || isUniqueOn(node.child, part.args)
        ? { ...part, distinct: false }
        : undefined;
    };
    return mapExpressions(node, (expression) => substitute(expression, plain));
  });
}
