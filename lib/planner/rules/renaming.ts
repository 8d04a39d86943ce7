import { substitute, type Attribute } from "../../plan/expression.js";
import { mapExpressions, outputOf, type LogicalPlan } from "../../plan/logical.js";
import { childrenOf, foldTree, withChildren } from "../../plan/tree.js";

/** The node over new children, reading their columns wherever those have new ids. */
function readingFrom(node: LogicalPlan, children: readonly LogicalPlan[]): LogicalPlan {
  const moved = withChildren(node, children);
  if (moved === node) return node;
  const successors = new Map<number, Attribute>();
  childrenOf(node).forEach((child, index) => {
    const after = outputOf(children[index]);
    outputOf(child).forEach(({ id }, position) => {
      if (after[position].id === id) successors.delete(id);
      else successors.set(id, after[position]);
    });
  });
  if (successors.size === 0) return moved;
  return mapExpressions(moved, (expression) =>
    substitute(expression, (part) => (part.kind === "attribute" ? successors.get(part.id) : undefined)),
  );
}

/** Like `transformUp`, for a rule that may give a node's columns new ids: the nodes above are told of them. */
export function transformUpRenaming(plan: LogicalPlan, rule: (node: LogicalPlan) => LogicalPlan): LogicalPlan {
  return foldTree<LogicalPlan, LogicalPlan>(plan, (node, children) => rule(readingFrom(node, children)));
}
