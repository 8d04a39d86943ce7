import { join } from "node:path";
import type { CompilerHost, CompilerOptions, Diagnostic, SourceFile } from "typescript";
import { findTraps } from "../traps/find-traps.js";
import type { Compiler } from "../traps/types.js";
import { type CompilerErrors, describeProblems, type Problem } from "./compiler-report.js";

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

  const problemOf = ({ start = 0, messageText }: Diagnostic): Problem => ({
    start,
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
  });
  return describeProblems(path, file.text, {
    syntax: () => program.getSyntacticDiagnostics(file).map(problemOf),
    traps: () => findTraps(ts, program.getTypeChecker(), file),
    types: () => program.getSemanticDiagnostics(file).map(problemOf),
  });
}
