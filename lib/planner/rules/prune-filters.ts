// PruneFilters drops the tests that every row is known to pass. If no row can pass, it replaces the filter and all
// below it by an empty table, so nothing is read.
//
// Example:
//   tickets.filter("1 > 2")
// Before PruneFilters:
//   Filter false
//   +- Relation [id,state,code,fine] parquet
// After PruneFilters:
//   LocalRelation <empty>, [id, state, code, fine]
//
// This test holds for every code but null, and a file's column may hold nulls.
// Counter-example:
//   tickets.filter("code = code")
// Unchanged by PruneFilters:
//   Filter (isnotnull(code) AND (code = code))
//   +- Relation [id,state,code,fine] parquet
import { allOf } from "../../functions/call.js";
import { conjuncts, fingerprint, isLiteral } from "../../plan/expression.js";
import { filter, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { constraintsOf } from "../constraints.js";
import { noRows } from "./propagate-empty-relation.js";

export function pruneFilters(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Filter") return node;
    const parts = conjuncts(node.condition);
    if (parts.some((part) => isLiteral(part, false) || isLiteral(part, null))) return noRows(node);
    const known = new Set(constraintsOf(node.child).map(fingerprint));
    const needed = parts.filter((part) => !isLiteral(part, true) && !known.has(fingerprint(part)));
    if (needed.length === parts.length) return node;
    return needed.length === 0 ? node.child : filter(allOf(needed), node.child);
  });
}
