import { call } from "../../functions/call.js";
import { alias, idsOf, literal, type Named } from "../../plan/expression.js";
import { outputOf, type LogicalPlan } from "../../plan/logical.js";
import { transformUpRenaming } from "./renaming.js";
import type { PlanningContext } from "./rule.js";

/** `distinct` and `dropDuplicates` are a groupBy that keeps the first of any other column. That is why they shuffle. */
export function replaceDeduplicateWithAggregate(plan: LogicalPlan, { nextId }: PlanningContext): LogicalPlan {
  return transformUpRenaming(plan, (node) => {
    if (node.kind !== "Deduplicate") return node;
    const keyIds = idsOf(node.keys);
    const columns = outputOf(node.child).map((column): Named =>
      keyIds.has(column.id) ? column : alias(call("first", column), column.name, nextId()),
    );
    return {
      kind: "Aggregate",
      keys: node.keys.length > 0 ? node.keys : [literal(1, "int")],
      columns,
      child: node.child,
    };
  });
}
