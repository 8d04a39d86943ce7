import { SparkError } from "../values/errors.js";
import type { QueryStep } from "./query.js";
import type { Syntax } from "./syntax.js";

// The planner recurses, so a deeper tree would overflow the stack, with a message that names nothing.

const DEEPEST_EXPRESSION = 500;
const DEEPEST_QUERY = 1000;
/** The default of Spark's CSV option `maxColumns`. */
export const MOST_COLUMNS = 20_480;

const depths = new WeakMap<object, number>();

/** It does not recurse itself, and visits no node that it has measured before. */
function depthOf<Node extends object>(root: Node, below: (node: Node) => readonly Node[]): number {
  for (const open = [root]; open.length > 0;) {
    const children = below(open[open.length - 1]);
    const unknown = children.filter((child) => !depths.has(child));
    for (const child of unknown) open.push(child);
    if (unknown.length === 0)
      depths.set(open.pop() as Node, 1 + children.reduce((most, child) => Math.max(most, depths.get(child) ?? 0), 0));
  }
  return depths.get(root) as number;
}

export function requireShallowExpression(syntax: Syntax): void {
  if (
    depthOf(syntax, (node) => ("args" in node ? node.args : "child" in node ? [node.child] : [])) <= DEEPEST_EXPRESSION
  )
    return;
  throw new SparkError(
    "FAILED_TO_PARSE_TOO_COMPLEX",
    `An expression can be ${DEEPEST_EXPRESSION} operators deep. In place of a long chain of or(), use isin() or a join.`,
  );
}

export function requireShallowQuery(step: QueryStep): void {
  if (
    depthOf(step, (node) => ("children" in node ? node.children : "child" in node ? [node.child] : [])) <= DEEPEST_QUERY
  )
    return;
  throw new SparkError(
    "FAILED_TO_PARSE_TOO_COMPLEX",
    `A DataFrame can be built by ${DEEPEST_QUERY} steps. Add many columns in one select(), or cut a loop's lineage with checkpoint().`,
  );
}
