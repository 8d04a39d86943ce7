import { allOf, call } from "../../functions/call.js";
import { isDeterministic } from "../../functions/registry.js";
import {
  conjuncts,
  distinctExpressions,
  hasAggregate,
  inline,
  readsOnly,
  rebind,
  references,
  sameExpression,
  type Expression,
} from "../../plan/expression.js";
import { expressionsOf, filter, outputOf, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { mapChildren, transformDown } from "../../plan/tree.js";

/** Moves the parts of the condition that may move, and leaves the rest where they are. */
function split(
  node: Logical<"Filter">,
  mayMove: (part: Expression) => boolean,
  move: (parts: Expression[]) => LogicalPlan,
): LogicalPlan {
  const parts = conjuncts(node.condition);
  const moving = parts.filter((part) => isDeterministic(part) && mayMove(part));
  const staying = parts.filter((part) => !moving.includes(part));
  if (moving.length === 0) return node;
  return staying.length === 0 ? move(moving) : filter(allOf(staying), move(moving));
}

function pushed(node: Logical<"Filter">): LogicalPlan {
  const { child } = node;
  // Filtering first would change what a function such as monotonically_increasing_id gives.
  if (!expressionsOf(child).every(isDeterministic)) return node;
  const anyPart = (): boolean => true;
  const below = (parts: Expression[]): LogicalPlan => mapChildren(child, (input) => filter(allOf(parts), input));
  switch (child.kind) {
    case "Filter":
      return split(node, anyPart, (parts) => {
        const added = distinctExpressions(parts).filter(
          (part) => !conjuncts(child.condition).some((old) => sameExpression(old, part)),
        );
        return added.length === 0 ? child : filter(call("and", child.condition, allOf(added)), child.child);
      });
    case "Project":
      return { ...child, child: filter(inline(node.condition, child.columns), child.child) };
    case "Aggregate":
      // A test on the keys keeps or drops whole groups, so it can be made on the rows.
      return split(
        node,
        (part) => child.keys.length > 0 && references([part]).length > 0 && !hasAggregate(inline(part, child.columns)),
        (parts) => ({ ...child, child: filter(inline(allOf(parts), child.columns), child.child) }),
      );
    case "Window":
      // Likewise, a test on a window's keys keeps or drops whole groups.
      return split(
        node,
        (part) => child.keys.every(({ kind }) => kind === "attribute") && readsOnly([part], references(child.keys)),
        below,
      );
    case "Generate":
    case "BatchEvalJS":
      return split(node, (part) => readsOnly([part], outputOf(child.child)), below);
    case "Union":
    case "Sort":
    case "Repartition":
    case "RepartitionByExpression":
      return split(node, anyPart, (parts) =>
        mapChildren<LogicalPlan>(child, (input) =>
          filter(rebind(allOf(parts), outputOf(child), outputOf(input)), input),
        ),
      );
    default:
      return node;
  }
}

/** Filter pushdown: drops rows as early as it can, above all before they are shuffled. A limit, a sample or mapInArquero stops it. */
export function pushDownPredicates(plan: LogicalPlan): LogicalPlan {
  return transformDown(plan, (node) => (node.kind === "Filter" ? pushed(node) : node));
}
