/** The first syntax error in some TypeScript, with its line and a caret. Those after it are mostly its echoes. */
export async function syntaxError(path: string, code: string): Promise<string | undefined> {
  const { default: ts } = await import("typescript"); // Slow to load, and needed only when something has failed.
  const compilerOptions = { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.ESNext };
  const [first] = ts.transpileModule(code, { compilerOptions, reportDiagnostics: true }).diagnostics ?? [];
  if (!first?.file) return undefined;
  const { line, character } = first.file.getLineAndCharacterOfPosition(first.start ?? 0);
  const text = code.split(/\r?\n/)[line] ?? "";
  return [
    `Syntax error in ${path}, line ${line + 1}: ${ts.flattenDiagnosticMessageText(first.messageText, "\n")}`,
    `  ${text}`,
    `  ${text.slice(0, character).replace(/[^\t]/g, " ")}^`,
  ].join("\n");
}
