// ReplaceDeduplicateWithAggregate turns distinct and dropDuplicates into a groupBy that keeps the first value of any
// other column. That is why they shuffle. The engine then needs no operator for them, and the rules for aggregates
// apply.
//
// Example:
//   states.dropDuplicates(["abbr"])
// Before ReplaceDeduplicateWithAggregate:
//   Deduplicate [abbr]
//   +- Relation [abbr,name] parquet
// After ReplaceDeduplicateWithAggregate:
//   Aggregate [abbr], [abbr, first(name, false) AS name]
//   +- Relation [abbr,name] parquet
//
// A DISTINCT inside an aggregate function is not such a step. It applies to that function alone, so it stays in the
// call.
// Counter-example:
//   tickets.selectExpr("count(DISTINCT code) AS codes", "count(code) AS n")
// Unchanged by ReplaceDeduplicateWithAggregate:
//   Aggregate [count(distinct code) AS codes, count(code) AS n]
//   +- Project [code]
//      +- Relation [id,state,code,fine] parquet
import { call } from "../../functions/call.js";
import { alias, idsOf, literal, type Named } from "../../plan/expression.js";
import { outputOf, type LogicalPlan } from "../../plan/logical.js";
import { transformUpRenaming } from "./renaming.js";
import type { PlanningContext } from "./rule.js";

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
