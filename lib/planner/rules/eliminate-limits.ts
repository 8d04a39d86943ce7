import type { LogicalPlan } from "../../plan/logical.js";
import { transformDown } from "../../plan/tree.js";
import { maxRows } from "../facts.js";
import { noRows } from "./propagate-empty-relation.js";

function simplified(node: LogicalPlan): LogicalPlan {
  if (node.kind !== "GlobalLimit" && node.kind !== "LocalLimit") return node;
  const { count, child } = node;
  if (count === 0) return noRows(node);
  if (node.kind === "LocalLimit" && maxRows(child) <= count) return child;
  if (node.kind === "LocalLimit")
    return child.kind === "LocalLimit" ? { ...child, count: Math.min(count, child.count) } : node;
  const input = child.kind === "LocalLimit" ? child.child : child;
  if (maxRows(input) <= count) return input;
  // The inner limit must be the larger, or the line above would have kept it.
  return input.kind === "GlobalLimit" ? { ...node, child: { kind: "LocalLimit", count, child: input.child } } : node;
}

/** Drops a limit that cannot cut anything, and merges one limit with another. */
export function eliminateLimits(plan: LogicalPlan): LogicalPlan {
  return transformDown(plan, simplified);
}
