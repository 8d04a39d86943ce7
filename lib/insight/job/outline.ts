import type { GraphNode } from "./graph.js";

/** One line of a graph that is written out as a tree. */
export interface OutlineLine {
  /** What goes before the node: `+- ` for a last input and `:- ` for any other, as in Spark's plans. */
  readonly branches: string;
  readonly node: GraphNode;
  /** The node has a line above already, so its inputs are not repeated. */
  readonly isReused: boolean;
}

/** Writes out a graph from its roots down. With `hasHeading`, the roots hang from a line that the caller supplies. */
export function outlineOf(roots: readonly GraphNode[], hasHeading = false): OutlineLine[] {
  const lines: OutlineLine[] = [];
  const seen = new Set<GraphNode>();

  function add(node: GraphNode, branches: string, trunk: string): void {
    const isReused = seen.has(node);
    seen.add(node);
    lines.push({ branches, node, isReused });
    if (!isReused) addBelow(node.inputs, trunk);
  }

  function addBelow(nodes: readonly GraphNode[], trunk: string): void {
    for (const [index, node] of nodes.entries()) {
      const isLast = index === nodes.length - 1;
      add(node, trunk + (isLast ? "+- " : ":- "), trunk + (isLast ? "   " : ":  "));
    }
  }

  if (hasHeading) addBelow(roots, "");
  else roots.forEach((root) => add(root, "", ""));
  return lines;
}

export const reusedText = ({ name, detail }: GraphNode): string => `Reused ${name} ${detail}`.trimEnd();
