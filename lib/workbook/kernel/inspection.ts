// What help at the cursor is about, in the kernel and in the site's editor.
import type { Node } from "typescript";
import type { Compiler } from "../traps/types.js";

/**
 * The positions to ask about, best first: the name at the cursor, then the name of each call around it, from the inside
 * out.
 */
export function positionsToInspect(ts: Compiler, code: string, cursor: number): number[] {
  const file = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest, true);
  const positions: number[] = [];
  function visit(node: Node): void {
    // A call that is still being typed has no closing bracket, so a cursor in the spaces after it counts as inside.
    const isOpen = code.slice(node.end, cursor).trim() === "" && code[node.end - 1] !== ")";
    const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
    if (cursor < node.getStart() || (cursor > node.end && !isOpen)) return;
    if (isCall && cursor > node.expression.end) positions.unshift(node.expression.end - 1);
    if (ts.isIdentifier(node) && cursor <= node.end) positions.unshift(node.getStart());
    ts.forEachChild(node, visit);
  }
  ts.forEachChild(file, visit);
  return positions;
}

/** DataFrame is built of layers, one for each file of api/frame/. A learner knows only the whole. */
const LAYER_OF_DATA_FRAME = /^(\(\w+\) )(FramePlans|FrameActions|NarrowSteps|WideSteps|Statistics)\./;

export const withPublicName = (signature: string): string => signature.replace(LAYER_OF_DATA_FRAME, "$1DataFrame.");
