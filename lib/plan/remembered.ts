import { childrenOf, foldTree, type TreeNode } from "./tree.js";

export { remembered } from "./remembered-value.js";

// Remembered facts about the nodes of a plan, each of which follows from the same fact about the node's children.

interface Answers<Node, Fact> {
  has(node: Node): boolean;
  get(node: Node): Fact | undefined;
  set(node: Node, fact: Fact): unknown;
}

const DEEPEST_RECURSION = 100;

/**
 * Wraps a function that calls itself for a node's children. Far down a long plan, it starts at the leaves to spare the
 * stack.
 */
function perNode<Node extends TreeNode, Fact>(
  compute: (node: Node) => Fact,
  currentAnswers: () => Answers<Node, Fact>,
): (node: Node) => Fact {
  let depth = 0;
  return (node) => {
    const answers = currentAnswers();
    if (answers.has(node)) return answers.get(node) as Fact;
    depth++;
    try {
      if (depth % DEEPEST_RECURSION > 0) answers.set(node, compute(node));
      else
        foldTree(node, (below) => answers.set(below, compute(below)), {
          inputsOf: (parent) => childrenOf(parent).filter((child) => !answers.has(child)),
        });
    } finally {
      depth--;
    }
    return answers.get(node) as Fact;
  };
}

/** Like `remembered`, for a fact about a node of a plan that follows from the same fact about its children. */
export function rememberedPerNode<Node extends TreeNode, Fact>(compute: (node: Node) => Fact): (node: Node) => Fact {
  const answers = new WeakMap<Node, Fact>();
  return perNode(compute, () => answers);
}

/** The answers so far of each function made by `rememberedWhilePlanning`. */
let answersOfStep: Map<object, Map<object, unknown>> | undefined;

/** Runs a step of planning, which must not wait for anything. */
export function whilePlanning<Result>(step: () => Result): Result {
  if (answersOfStep) return step();
  answersOfStep = new Map();
  try {
    return step();
  } finally {
    answersOfStep = undefined;
  }
}

/**
 * Like `rememberedPerNode`, for a fact that depends on a cache, whose size and partitioning become known as jobs fill
 * it. The answer is kept only until the current step of planning ends.
 */
export function rememberedWhilePlanning<Node extends TreeNode, Fact>(
  compute: (node: Node) => Fact,
): (node: Node) => Fact {
  const factOf = perNode(compute, () => {
    const answers = answersOfStep?.get(compute) ?? new Map();
    answersOfStep?.set(compute, answers);
    return answers as Map<Node, Fact>;
  });
  return (node) => (answersOfStep ? factOf(node) : whilePlanning(() => factOf(node)));
}
