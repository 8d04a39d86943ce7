import { join } from "node:path";
import type { CompilerHost, CompilerOptions, Diagnostic, SourceFile } from "typescript";
import { findTraps } from "../traps/find-traps.js";
import type { Compiler } from "../traps/types.js";

const MOST_SHOWN = 3;

export interface CompilerErrors {
  /** What fails the answer outright: its first syntax error (the rest mostly follow from it), or else its traps. */
  readonly fatal?: string;
  /** The answer's first type errors, which do not fail it by themselves. */
  readonly types?: string;
}

/** Parsing the declarations of JavaScript, Node and the library is most of a check's work, so all checks share them. */
const parsedDeclarations = new Map<string, SourceFile | undefined>();

function hostSharingDeclarations(ts: Compiler, options: CompilerOptions): CompilerHost {
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.getSourceFile = (path, ...how) => {
    if (!path.endsWith(".d.ts")) return parse(path, ...how);
    // A file may change between two checks of one `--watch` or one notebook.
    const isCurrent = parsedDeclarations.get(path)?.text === host.readFile(path);
    if (!isCurrent) parsedDeclarations.set(path, parse(path, ...how));
    return parsedDeclarations.get(path);
  };
  return host;
}

/** What the compiler finds in a learner's file. */
export async function compilerErrors(root: string, path: string): Promise<CompilerErrors> {
  // TypeScript is slow to load, and a file that is still the starter does not need it.
  const [{ default: ts }, { STRICT }] = await Promise.all([import("typescript"), import("../strict-types.js")]);
  const options = { ...STRICT, typeRoots: [join(root, "node_modules/@types")] };
  const program = ts.createProgram([join(root, path)], options, hostSharingDeclarations(ts, options));
  const file = program.getSourceFile(join(root, path));
  if (!file) return {};

  const describe = (kind: string, { start = 0, messageText }: Pick<Diagnostic, "start" | "messageText">): string => {
    const { line, character } = file.getLineAndCharacterOfPosition(start);
    const text = file.text.split(/\r?\n/)[line] ?? "";
    return [
      `${kind} in ${path}, line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
      `  ${text}`,
      `  ${text.slice(0, character).replace(/[^\t]/g, " ")}^`,
    ].join("\n");
  };
  const [syntax] = program.getSyntacticDiagnostics(file);
  if (syntax) return { fatal: describe("Syntax error", syntax) };
  const traps = findTraps(ts, program.getTypeChecker(), file).slice(0, MOST_SHOWN);
  const mistakes = traps.map(({ start, message }) => describe("Mistake", { start, messageText: message }));
  if (mistakes.length > 0) return { fatal: mistakes.join("\n") };
  const types = program.getSemanticDiagnostics(file).slice(0, MOST_SHOWN);
  return { types: types.map((error) => describe("Type error", error)).join("\n") };
}
