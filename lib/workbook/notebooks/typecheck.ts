import { join, resolve } from "node:path";
import ts from "typescript";
import { STRICT } from "../strict-types.js";
import { joined, type Notebook } from "./notebook.js";

/**
 * An experiment can leave an array empty that the lesson's own run fills, such as the advisor's findings. So a cell may
 * not take an element for granted.
 */
const OPTIONS: ts.CompilerOptions = { ...STRICT, noUncheckedIndexedAccess: true };

/** Where a name that cells share was last declared. */
interface Origin {
  module: string;
  mutable: boolean;
}

/** A cell as a TypeScript module, with its place for messages. */
interface CellModule {
  place: string;
  text: string;
}

/** The type errors in the cells of notebooks, given by their paths, under strict rules that tslab does not apply. */
export function typecheckNotebooks(root: string, notebooks: Record<string, Notebook>): string[] {
  // The notebooks share one program, since reading the libraries' types takes far longer than checking the cells.
  const cells = new Map<string, CellModule>();
  for (const [number, [path, notebook]] of Object.entries(notebooks).entries()) {
    const inScope = new Map<string, Origin>();
    for (const [index, cell] of notebook.cells.entries()) {
      if (cell.cell_type !== "code") continue;
      const module = `./notebook-${number}-cell-${index}`;
      const text = asModule(joined(cell.source), module, inScope);
      cells.set(join(resolve(root), `${module}.ts`), { place: `${path}, cell ${index + 1}`, text });
    }
  }

  const host = ts.createCompilerHost(OPTIONS);
  const { readFile, fileExists } = host;
  host.getCurrentDirectory = () => root;
  host.fileExists = (file) => cells.has(resolve(file)) || fileExists(file);
  host.readFile = (file) => cells.get(resolve(file))?.text ?? readFile(file);

  const program = ts.createProgram([...cells.keys()], OPTIONS, host);
  return ts.getPreEmitDiagnostics(program).map(({ file, start = 0, messageText }) => {
    const cell = file && cells.get(resolve(file.fileName));
    const place = cell ? `${cell.place}, line ${file.getLineAndCharacterOfPosition(start).line + 1}` : file?.fileName;
    return `${place ?? "The compiler's set-up"}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}

/** The names that a cell declares, and that other cells can therefore use. */
export function namesDeclaredIn(code: string): string[] {
  return [...declarationsIn(code).keys()];
}

/** Each name that a cell declares, and whether it may be assigned. */
function declarationsIn(code: string): Map<string, boolean> {
  const { statements } = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.ES2022);
  return new Map(statements.flatMap(declaredNames));
}

/**
 * Makes a cell a module that imports what earlier cells declared and exports what it declares, so that, as in the
 * kernel, a name may be declared again. The additions go at the end, which keeps the line numbers.
 */
function asModule(code: string, module: string, inScope: Map<string, Origin>): string {
  const declared = declarationsIn(code);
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
    const identifiers = [name, ...bindings.map((binding) => binding?.name)];
    return identifiers.filter((identifier) => identifier !== undefined).map(({ text }) => [text, false]);
  }
  const { name } = statement as ts.DeclarationStatement;
  return name && ts.isIdentifier(name) ? [[name.text, false]] : [];
}

function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}
