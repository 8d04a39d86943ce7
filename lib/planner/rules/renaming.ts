import { substitute, type Attribute } from "../../plan/expression.js";
import { mapExpressions, outputOf, type LogicalPlan } from "../../plan/logical.js";
import { childrenOf, mapChildren } from "../../plan/tree.js";

/** Like `transformUp`, for a rule that may give a node's columns new identities: the nodes above are told of them. */
export function transformUpRenaming(plan: LogicalPlan, rule: (node: LogicalPlan) => LogicalPlan): LogicalPlan {
  const withChildren = mapChildren(plan, (child) => transformUpRenaming(child, rule));
  if (withChildren === plan) return rule(plan);
  const [before, after] = [plan, withChildren].map((node) => childrenOf(node).flatMap(outputOf));
  const successors = new Map<number, Attribute>(before.map(({ id }, index) => [id, after[index]]));
  return rule(
    mapExpressions(withChildren, (expression) =>
      substitute(expression, (part) =>
        part.kind === "attribute" && successors.get(part.id)?.id !== part.id ? successors.get(part.id) : undefined,
      ),
    ),
  );
}
