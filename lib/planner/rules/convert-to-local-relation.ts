import { sliceBatch } from "../../columns/take.js";
import { compileProjection } from "../../operators/evaluate.js";
import { filterBatch } from "../../operators/filter.js";
import { partsOfKind } from "../../plan/expression.js";
import { expressionsOf, outputOf, type LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";

/** Rows that are already at the driver are selected, filtered and limited there, while planning. */
export function convertToLocalRelation(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => {
    const child =
      node.kind === "GlobalLimit" && node.child.kind === "LocalLimit"
        ? node.child.child
        : "child" in node && node.child;
    if (!child || child.kind !== "LocalRelation" || child.isOpaque) return node;
    // A user's function runs in tasks, where its cost and its errors can be seen.
    if (partsOfKind(expressionsOf(node), "udf").length > 0) return node;
    const { batch, output } = child;
    switch (node.kind) {
      case "Project":
        return { ...child, output: outputOf(node), batch: compileProjection(node.columns, output, 0)(batch) };
      case "Filter":
        return { ...child, batch: filterBatch(batch, compileProjection([node.condition], output, 0)) };
      case "GlobalLimit":
        return { ...child, batch: sliceBatch(batch, 0, node.count) };
      default:
        return node;
    }
  });
}
