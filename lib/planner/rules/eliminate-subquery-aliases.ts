// EliminateSubqueryAliases drops the aliases of DataFrames. An alias matters only while names such as t.code are looked
// up. After that every column has an id, and the alias would only stand between steps that other rules want to merge.
//
// Example:
//   tickets.alias("t").select("t.code")
// Before EliminateSubqueryAliases:
//   Project [code]
//   +- SubqueryAlias t
//      +- Relation [id,state,code,fine] parquet
// After EliminateSubqueryAliases:
//   Project [code]
//   +- Relation [id,state,code,fine] parquet
//
// A column's alias stays, since it names a column of the result.
// Counter-example:
//   tickets.select(F.col("code").alias("violation"))
// Unchanged by EliminateSubqueryAliases:
//   Project [code AS violation]
//   +- Relation [id,state,code,fine] parquet
import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";

export function eliminateSubqueryAliases(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => (node.kind === "SubqueryAlias" ? node.child : node));
}
