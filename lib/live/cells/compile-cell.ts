// Turns a cell into a script, in the compiler's worker. The cell is compiled as a module with three additions:
//
//   const total = count + 1;         const total = count + 1;
//   total * 2                        exports.__lastValue = (total * 2)      the last line's value is kept
//                                    export declare let count;              an earlier cell's variable
//                                    export { total };                      this cell's own
//
// In CommonJS, TypeScript then reads `count` from `exports` and writes `total` to it, and all cells share that object.
// This is the form that the notebook's kernel runs too. No addition moves a line, so errors keep their line numbers.
import { decode } from "@jridgewell/sourcemap-codec";
import ts from "typescript";
import { addStopPoints } from "../../workbook/kernel/stop-points.js";
import { namesDeclaredIn } from "../../workbook/notebooks/cell-scope.js";
import { LAST_VALUE, type CompiledCell } from "./protocol.js";

export interface CellPlace {
  readonly runId: number;
  /** The names that the cells which have run have declared. */
  readonly variables: readonly string[];
}

const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  esModuleInterop: true,
  experimentalDecorators: true,
  newLine: ts.NewLineKind.LineFeed,
  sourceMap: true,
};

function withLastValueKept(code: string): string {
  // Only in a module is `await` a keyword outside functions.
  const file = ts.createSourceFile("cell.ts", `${code}\n;export {};`, ts.ScriptTarget.Latest);
  const last = file.statements.slice(0, -1).findLast((statement) => !ts.isEmptyStatement(statement));
  if (!last || !ts.isExpressionStatement(last)) return code;
  const start = last.expression.getStart(file);
  const { end } = last.expression;
  return `${code.slice(0, start)}exports.${LAST_VALUE} = (${code.slice(start, end)})${code.slice(end)}`;
}

function originsIn(sourceMap: string): CompiledCell["origins"] {
  const lines = decode(JSON.parse(sourceMap).mappings);
  return lines.map((segments) => segments.map(([column, , line = 0]) => ({ column, line })));
}

export function compileCell(code: string, { runId, variables }: CellPlace): Omit<CompiledCell, "isResultShown"> {
  const declared = namesDeclaredIn(code);
  const earlier = variables.filter((name) => !declared.includes(name));
  const module = [
    withLastValueKept(code),
    ";",
    ...earlier.map((name) => `export declare let ${name};`),
    `export { ${declared.join(", ")} };`,
  ];
  const lineOf = (node: ts.Node): number => node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line;
  const { outputText, sourceMapText } = ts.transpileModule(module.join("\n"), {
    compilerOptions: OPTIONS,
    transformers: { before: [addStopPoints(ts, (node) => [runId, lineOf(node) + 1])] },
  });
  const script = outputText.replace(/\/\/# sourceMappingURL=.*$/, "");
  const modules = ts.preProcessFile(code, true, true).importedFiles.map(({ fileName }) => fileName);
  return { script, declared, modules, origins: originsIn(sourceMapText as string) };
}
