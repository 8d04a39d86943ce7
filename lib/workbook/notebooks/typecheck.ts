import { join, resolve } from "node:path";
import ts from "typescript";
import { STRICT } from "../strict-types.js";
import { joined, type Notebook } from "./notebook.js";

/** Parsing these takes longer than checking a notebook. */
const libraries = new Map<string, ts.SourceFile | undefined>();

/** Where a name that cells share was last declared. */
interface Origin {
  module: string;
  mutable: boolean;
}

/** The type errors in a notebook's cells under strict rules, which tslab does not apply. */
export function typecheckNotebook(root: string, path: string, notebook: Notebook): string[] {
  const cells = new Map<string, { number: number; text: string }>();
  const inScope = new Map<string, Origin>();
  for (const [index, cell] of notebook.cells.entries()) {
    if (cell.cell_type !== "code") continue;
    const module = `./cell-${index + 1}.notebook`;
    const text = asModule(joined(cell.source), module, inScope);
    cells.set(join(resolve(root), `${module}.ts`), { number: index + 1, text });
  }

  const host = ts.createCompilerHost(STRICT);
  const { readFile, fileExists, getSourceFile } = host;
  host.getCurrentDirectory = () => root;
  host.fileExists = (file) => cells.has(resolve(file)) || fileExists(file);
  host.readFile = (file) => cells.get(resolve(file))?.text ?? readFile(file);
  host.getSourceFile = (file, ...rest) => {
    if (!file.includes("/node_modules/")) return getSourceFile(file, ...rest);
    if (!libraries.has(file)) libraries.set(file, getSourceFile(file, ...rest));
    return libraries.get(file);
  };

  const program = ts.createProgram([...cells.keys()], STRICT, host);
  return ts.getPreEmitDiagnostics(program).map(({ file, start = 0, messageText }) => {
    const cell = file && cells.get(resolve(file.fileName));
    const place = cell
      ? `cell ${cell.number}, line ${file.getLineAndCharacterOfPosition(start).line + 1}`
      : file?.fileName;
    return `${path}, ${place ?? "set-up"}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}

/**
 * Makes a cell a module that imports what earlier cells declared and exports what it declares, so that, as in the
 * kernel, a name may be declared again. The additions go at the end, which keeps the line numbers.
 */
function asModule(code: string, module: string, inScope: Map<string, Origin>): string {
  const declared = new Map(
    ts.createSourceFile("cell.ts", code, ts.ScriptTarget.ES2022).statements.flatMap(declaredNames),
  );
  const imports = [...inScope]
    .filter(([name]) => !declared.has(name))
    .map(([name, origin]) =>
      origin.mutable
        ? `declare let ${name}: typeof import("${origin.module}").shared$${name};`
        : `import { shared$${name} as ${name} } from "${origin.module}";`,
    );
  for (const [name, mutable] of declared) inScope.set(name, { module, mutable });
  const exports = [...declared.keys()].map((name) => `${name} as shared$${name}`);
  return [code, ";", ...imports, `export { ${exports.join(", ")} };`].join("\n");
}

function declaredNames(statement: ts.Statement): [name: string, mutable: boolean][] {
  if (ts.isVariableStatement(statement)) {
    const { declarations, flags } = statement.declarationList;
    const names = declarations.flatMap((declaration) => boundNames(declaration.name));
    return names.map((name) => [name, !(flags & ts.NodeFlags.Const)]);
  }
  if (ts.isImportDeclaration(statement)) {
    const { name, namedBindings } = statement.importClause ?? {};
    const bindings = namedBindings && ts.isNamedImports(namedBindings) ? namedBindings.elements : [namedBindings];
    return [name, ...bindings.map((binding) => binding?.name)].flatMap((each) => (each ? [[each.text, false]] : []));
  }
  const { name } = statement as ts.DeclarationStatement;
  return name && ts.isIdentifier(name) ? [[name.text, false]] : [];
}

function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}
