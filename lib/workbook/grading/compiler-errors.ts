import { join } from "node:path";
import type { Diagnostic } from "typescript";

const MOST_TYPE_ERRORS = 3;

/** In a learner's file: its first syntax error, since the rest are mostly its echoes, or else its first type errors. */
export async function compilerErrors(root: string, path: string): Promise<{ syntax?: string; types?: string }> {
  // They are slow to load, and not needed for a file that is untouched.
  const [{ default: ts }, { STRICT }] = await Promise.all([import("typescript"), import("../strict-types.js")]);
  const program = ts.createProgram([join(root, path)], { ...STRICT, typeRoots: [join(root, "node_modules/@types")] });
  const file = program.getSourceFile(join(root, path));
  if (!file) return {};

  const describe = (kind: string, { start = 0, messageText }: Diagnostic): string => {
    const { line, character } = file.getLineAndCharacterOfPosition(start);
    const text = file.text.split(/\r?\n/)[line] ?? "";
    return [
      `${kind} error in ${path}, line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
      `  ${text}`,
      `  ${text.slice(0, character).replace(/[^\t]/g, " ")}^`,
    ].join("\n");
  };
  const [syntax] = program.getSyntacticDiagnostics(file);
  if (syntax) return { syntax: describe("Syntax", syntax) };
  const types = program.getSemanticDiagnostics(file).slice(0, MOST_TYPE_ERRORS);
  return { types: types.map((error) => describe("Type", error)).join("\n") };
}
