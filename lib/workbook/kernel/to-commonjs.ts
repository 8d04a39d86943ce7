// tslab compiles in two steps: TypeScript to a JavaScript module, and that to CommonJS. This is the second step, which
// adds the stop points. Both steps leave a source map, so that an error can be traced back to the line that the learner
// wrote.
import { SourceMap } from "node:module";
import type { Node, TranspileOptions } from "typescript";
import { addStopPoints } from "./stop-points.js";
import type { CellSource } from "./traceback.js";
import { CELL_FILE, LINES_BEFORE_CELL, ts } from "./tslab.js";

function hasTopLevelAwait(module: string): boolean {
  const awaits = (node: Node): boolean =>
    !ts.isFunctionLike(node) &&
    (ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword || !!ts.forEachChild(node, awaits));
  return awaits(ts.createSourceFile("module.ts", module, ts.ScriptTarget.Latest));
}

/** CommonJS has no top-level await, so a file with one compiles to the error that Node's own `require` gives for it. */
const REFUSES_REQUIRE = `throw Object.assign(
  new Error("This file has a top-level await, so load it with await import()."),
  { code: "ERR_REQUIRE_ASYNC_MODULE" },
);`;

/** The source map in a script's last line, if there is one. */
function inlineMapOf(script: string): SourceMap | undefined {
  const [, encoded] = /^\/\/# sourceMappingURL=data:application\/json;base64,(.*)\s*$(?![^])/m.exec(script) ?? [];
  return encoded ? new SourceMap(JSON.parse(Buffer.from(encoded, "base64").toString())) : undefined;
}

/** Where a line and a column of a map's output came from. All four count from 0. */
function originOf(map: SourceMap, [line, column]: readonly number[]): number[] {
  const entry = map.findEntry(line, column);
  return "originalLine" in entry ? [entry.originalLine, entry.originalColumn] : [0, 0];
}

/**
 * Compiles `module`, which is either the cell with this number or a file that the cell imports. Only a cell gets a
 * `lineAt`.
 */
export function toCommonJs(
  module: string,
  options: TranspileOptions,
  cell: number,
): { script: string; lineAt?: CellSource["lineAt"] } {
  function compile(placeOf: (node: Node) => number[]): string {
    const compilerOptions = { ...options.compilerOptions, inlineSourceMap: true };
    const transformers = { before: [addStopPoints(ts, placeOf)] };
    return ts.transpileModule(module, { ...options, compilerOptions, transformers }).outputText;
  }

  const toCell = inlineMapOf(module);
  const isCell = toCell !== undefined && toCell.payload.sources[0].endsWith(CELL_FILE);
  if (!isCell) return { script: hasTopLevelAwait(module) ? REFUSES_REQUIRE : compile(() => []) };

  const lineInCell = (place: readonly number[]): number => originOf(toCell, place)[0] + 1 - LINES_BEFORE_CELL;
  const script = compile((node) => {
    const { line, character } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
    return [cell, lineInCell([line, character])];
  });
  const toModule = inlineMapOf(script) as SourceMap;
  return { script, lineAt: (line, column) => lineInCell(originOf(toModule, [line - 1, column - 1])) };
}
