import { decode } from "@jridgewell/sourcemap-codec";
import ts from "typescript";
import { IMPORT_HELPER } from "../../plan/shipped-function.js";
import type { CommonJs } from "./types.js";

const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  newLine: ts.NewLineKind.LineFeed,
  sourceMap: true,
};

/** TypeScript would turn `import()` into `require`, which in an executor cannot wait for a package to be downloaded. */
const renameImportCalls: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  function visit(given: ts.Node): ts.Node {
    const node = ts.visitEachChild(given, visit, context);
    if (!ts.isCallExpression(node) || node.expression.kind !== ts.SyntaxKind.ImportKeyword) return node;
    return ts.factory.updateCallExpression(node, ts.factory.createIdentifier(IMPORT_HELPER), undefined, node.arguments);
  }
  return ts.visitEachChild(file, visit, context);
};

/** Compiles a module without checking it. A top-level await stays as it is, so run the code in an async function. */
export function toCommonJs(source: string): CommonJs {
  const { outputText, sourceMapText } = ts.transpileModule(source, {
    compilerOptions: OPTIONS,
    transformers: { before: [renameImportCalls] },
  });
  const { mappings } = JSON.parse(sourceMapText as string) as { mappings: string };
  const sourceLines: number[] = [];
  for (const [firstSegment] of decode(mappings)) {
    const sourceLine = firstSegment?.[2];
    // A line that the compiler added counts as the one before it.
    sourceLines.push(sourceLine === undefined ? (sourceLines.at(-1) ?? 1) : sourceLine + 1);
  }
  return { code: outputText.replace(/\/\/# sourceMappingURL=\S*$/, ""), sourceLines };
}
