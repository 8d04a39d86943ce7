// Lets TypeScript check cells as the kernel runs them: a cell sees the names of the cells before it, and may declare
// them again. Each cell becomes a module, by one line in front of it that imports the earlier names which the cell
// leaves alone, and exports the cell's own. For `const b = a + 1;` that line is:
//
//   import { shared$a as a } from "./cell-0"; export { b as shared$b };
import ts from "typescript";

/** A "constant" is any value that cannot be assigned, and a class or an import may be "both" a value and a type. */
type Kind = "variable" | "constant" | "type" | "both";
type Declared = [name: string, kind: Kind];

/** Where a name that cells share was last declared. */
interface Origin {
  readonly module: string;
  readonly kind: Kind;
}

function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

function variablesOf({ declarations, flags }: ts.VariableDeclarationList): Declared[] {
  const names = declarations.flatMap((declaration) => boundNames(declaration.name));
  return names.map((name) => [name, flags & ts.NodeFlags.Const ? "constant" : "variable"]);
}

/** The variables of each `var` in a loop or a block, which belong to the whole cell. */
function hoistedFrom(node: ts.Node): Declared[] {
  if (ts.isVariableDeclarationList(node)) return node.flags & ts.NodeFlags.BlockScoped ? [] : variablesOf(node);
  if (ts.isExpression(node) || ts.isFunctionLike(node)) return [];
  const found: Declared[] = [];
  ts.forEachChild(node, (child) => void found.push(...hoistedFrom(child)));
  return found;
}

function declaredBy(statement: ts.Statement): Declared[] {
  if (ts.isVariableStatement(statement)) return variablesOf(statement.declarationList);
  if (ts.isImportDeclaration(statement)) {
    const { name, namedBindings } = statement.importClause ?? {};
    const bindings = namedBindings && ts.isNamedImports(namedBindings) ? namedBindings.elements : [namedBindings];
    const identifiers = [name, ...bindings.map((binding) => binding?.name)];
    return identifiers.filter((identifier) => identifier !== undefined).map(({ text }) => [text, "both"]);
  }
  const { name } = statement as ts.DeclarationStatement;
  if (!name || !ts.isIdentifier(name)) return hoistedFrom(statement);
  if (ts.isFunctionDeclaration(statement)) return [[name.text, "constant"]];
  const isType = ts.isTypeAliasDeclaration(statement) || ts.isInterfaceDeclaration(statement);
  return [[name.text, isType ? "type" : "both"]];
}

function declarationsIn(code: string): Map<string, Kind> {
  const { statements } = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.ES2022);
  const kinds = new Map<string, Kind>();
  for (const [name, kind] of statements.flatMap(declaredBy)) {
    // The parser makes up an empty name for a declaration that is still being typed.
    if (name) kinds.set(name, (kinds.get(name) ?? kind) === kind ? kind : "both");
  }
  return kinds;
}

/** The names that a cell declares, and that other cells can therefore use. */
export const namesDeclaredIn = (code: string): string[] => [...declarationsIn(code).keys()];

/** A type and a value may have one name, so neither hides the other. */
const canCoexist = (one: Kind, other: Kind): boolean =>
  one !== "both" && other !== "both" && (one === "type") !== (other === "type");

/** An import cannot be assigned, so a variable is declared again, with the type that it had. */
function importOf(name: string, { module, kind }: Origin): string {
  if (kind === "variable") return `declare let ${name}: typeof import("${module}").shared$${name};`;
  return `import { shared$${name} as ${name} } from "${module}";`;
}

/** The names that the cells of one notebook have declared so far. */
export class CellScope {
  private readonly origins = new Map<string, Origin>();

  /** Takes the next cell, and gives the line to put in front of it. Later cells will import it as `module`. */
  add(code: string, module: string): string {
    const declared = declarationsIn(code);
    const imports: string[] = [];
    for (const [name, origin] of this.origins) {
      const kind = declared.get(name);
      if (kind === undefined || canCoexist(kind, origin.kind)) imports.push(importOf(name, origin));
    }
    for (const [name, kind] of declared) {
      const earlier = this.origins.get(name);
      this.origins.set(name, { module, kind: earlier && canCoexist(kind, earlier.kind) ? "both" : kind });
    }
    const exports = [...declared.keys()].map((name) => `${name} as shared$${name}`);
    return `${imports.join(" ")} export { ${exports.join(", ")} };\n`;
  }
}
