// Walks over queries, logical plans and physical plans, whose nodes all have a `child`, `children` or neither.

export function childrenOf<Node extends object>(node: Node): readonly Node[] {
  if ("children" in node) return node.children as Node[];
  return "child" in node ? [node.child as Node] : [];
}

/** Gives back the very same node when no child changed. */
export function mapChildren<Node extends object>(node: Node, change: (child: Node, index: number) => Node): Node {
  const before = childrenOf(node);
  const after = before.map((child, index) => change(child, index));
  if (after.every((child, index) => child === before[index])) return node;
  return "children" in node ? { ...node, children: after } : { ...node, child: after[0] };
}

export function transformUp<Node extends object>(node: Node, rule: (node: Node) => Node): Node {
  return rule(mapChildren(node, (child) => transformUp(child, rule)));
}

export function transformDown<Node extends object>(node: Node, rule: (node: Node) => Node): Node {
  return mapChildren(rule(node), (child) => transformDown(child, rule));
}

/** The node and all below it, parents first. */
export function nodesOf<Node extends object>(node: Node): Node[] {
  return [node, ...childrenOf(node).flatMap(nodesOf)];
}
