import { decode } from "@jridgewell/sourcemap-codec";
import ts from "typescript";
import type { CommonJs } from "./types.js";

const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  newLine: ts.NewLineKind.LineFeed,
  sourceMap: true,
};

/** Compiles a module without checking it. A top-level await stays as it is, so run the code in an async function. */
export function toCommonJs(source: string): CommonJs {
  const { outputText, sourceMapText } = ts.transpileModule(source, { compilerOptions: OPTIONS });
  const { mappings } = JSON.parse(sourceMapText as string) as { mappings: string };
  const sourceLines: number[] = [];
  for (const [firstSegment] of decode(mappings)) {
    const sourceLine = firstSegment?.[2];
    // A line that the compiler added counts as the one before it.
    sourceLines.push(sourceLine === undefined ? (sourceLines.at(-1) ?? 1) : sourceLine + 1);
  }
  return { code: outputText.replace(/\/\/# sourceMappingURL=\S*$/, ""), sourceLines };
}
