import { isDeterministic } from "../../functions/registry.js";
import { alias, rebind, type Named, type NextId } from "../../plan/expression.js";
import { outputOf, project, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { transformDown } from "../../plan/tree.js";
import type { PlanningContext } from "./rule.js";

function intoUnion(columns: readonly Named[], union: Logical<"Union">, nextId: NextId): LogicalPlan {
  const children = union.children.map((child, index) => {
    const own = columns.map((column): Named => {
      const moved = rebind(column, outputOf(union), outputOf(child)) as Named;
      // The first child's columns are the union's own. The others need identities of their own.
      return moved.kind === "alias" && index > 0 ? alias(moved.args[0], moved.name, nextId()) : moved;
    });
    return project(own, child);
  });
  return { ...union, children };
}

/** Moves a select below a union or a limit, where it can merge with what it finds there. */
export function pushProjectionDown(plan: LogicalPlan, { nextId }: PlanningContext): LogicalPlan {
  return transformDown(plan, (node) => {
    if (node.kind !== "Project" || !node.columns.every(isDeterministic)) return node;
    const { child, columns } = node;
    if (child.kind === "Union") return intoUnion(columns, child, nextId);
    return child.kind === "GlobalLimit" || child.kind === "LocalLimit"
      ? { ...child, child: project(columns, child.child) }
      : node;
  });
}
