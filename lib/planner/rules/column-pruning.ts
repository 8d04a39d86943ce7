import { idsOf, references } from "../../plan/expression.js";
import { onlyFilters, RIGHT } from "../../plan/join.js";
import { expressionsOf, outputOf, project, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { mapChildren, transformDown, transformUp } from "../../plan/tree.js";

const idsUsedBy = (...plans: LogicalPlan[]): Set<number> => idsOf(references(plans.flatMap(expressionsOf)));

function keeping(used: ReadonlySet<number>, plan: LogicalPlan): LogicalPlan {
  const output = outputOf(plan);
  return output.every(({ id }) => used.has(id))
    ? plan
    : project(
        output.filter(({ id }) => used.has(id)),
        plan,
      );
}

function prunedBelow(node: Logical<"Project">): LogicalPlan {
  const { child } = node;
  const used = idsUsedBy(node);
  const output = outputOf(child);
  const wanted = <T>(items: readonly T[]): T[] => items.filter((_, index) => used.has(output[index].id));
  switch (child.kind) {
    case "Project":
    case "Aggregate":
      return { ...child, columns: wanted(child.columns) };
    case "Expand":
      return { ...child, output: wanted(child.output), projections: child.projections.map(wanted) };
    case "Generate": {
      const next = { ...child, kept: child.kept.filter(({ id }) => used.has(id)) };
      return { ...next, child: keeping(idsUsedBy(next), child.child) };
    }
    case "Window":
    case "BatchEvalJS": {
      const next = { ...child, added: child.added.filter(({ id }) => used.has(id)) };
      return next.added.length === 0 ? child.child : { ...next, child: keeping(idsUsedBy(node, next), child.child) };
    }
    case "Union":
      return wanted(output).length === output.length
        ? child
        : mapChildren<LogicalPlan>(child, (side) => project(wanted(outputOf(side)), side));
    case "MapInArquero":
      // There is no telling which columns a user's function reads.
      return child;
    default:
      return mapChildren<LogicalPlan>(child, (below) => keeping(idsUsedBy(node, child), below));
  }
}

function pruned(node: LogicalPlan): LogicalPlan {
  if (node.kind === "Join" && onlyFilters(node.type)) {
    return { ...node, children: node.children.with(RIGHT, keeping(idsUsedBy(node), node.children[RIGHT])) };
  }
  if (node.kind === "Project") return { ...node, child: prunedBelow(node) };
  return node.kind === "Aggregate" || node.kind === "Expand"
    ? { ...node, child: keeping(idsUsedBy(node), node.child) }
    : node;
}

/** A select left under a filter has done its work further down, and filter pushdown would only swap the two again. */
function withoutSelectUnderFilter(node: LogicalPlan): LogicalPlan {
  if (node.kind !== "Project" || node.child.kind !== "Filter") return node;
  const below = node.child.child;
  const onlyPicks = below.kind === "Project" && below.columns.every(({ kind }) => kind === "attribute");
  return onlyPicks ? { ...node, child: { ...node.child, child: below.child } } : node;
}

/** Column pruning: a column that nothing above uses is not read, computed or shuffled. */
export function columnPruning(plan: LogicalPlan): LogicalPlan {
  return transformUp(transformDown(plan, pruned), withoutSelectUnderFilter);
}
