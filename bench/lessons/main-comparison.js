// Cuts a lesson down to a program that makes its main comparison.
//
// Most of a lesson draws pictures and checks counters, which takes time and which a server cannot do. So the program
// holds only the statement that calls `compare`, the earlier statements that store something, and the declarations
// that those use. It is the lesson's own text, and changes when the lesson does.
import ts from "typescript";
import { namesDeclaredIn } from "../../dist/workbook/notebooks/cell-scope.js";
import { joined } from "../../dist/workbook/notebooks/notebook.js";

/** The main comparison is the first one after the first of these headings that leads to any, or else the first. */
const HEADINGS = [/^#+ Measur/m, /^#+ One change/m];

/** Code that leaves a file, a table, a view, a cache or a setting behind, which later code can use without naming it. */
const STORES = new RegExp(
  [
    String.raw`\.(write|saveAsTable|cache|persist|unpersist|clearCache|cacheTable|create\w*TempView)\b`,
    String.raw`\.conf\.(set|unset)\(`,
    String.raw`\.sql\(\s*["\x60]\s*(CREATE|INSERT|DROP|ALTER|CACHE|UNCACHE|ANALYZE|SET)\b`,
  ].join("|"),
);

function nodesIn(node) {
  const found = [node];
  ts.forEachChild(node, (child) => void found.push(...nodesIn(child)));
  return found;
}

const isFunction = (node) => node !== undefined && ts.isFunctionLike(node);
const declaresFunction = (node) =>
  isFunction(node) ||
  (ts.isVariableStatement(node) && node.declarationList.declarations.every((each) => isFunction(each.initializer)));

/** An identifier that stands for a value, and is not the name of a property, a parameter or a new variable. */
function isUse(node) {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  return ts.isShorthandPropertyAssignment(parent) || (parent.name !== node && parent.propertyName !== node);
}

function statementOf(node, cell) {
  const text = node.getText();
  const nodes = nodesIn(node);
  const calls = nodes.filter(ts.isCallExpression).map(({ expression }) => expression.getText());
  return {
    cell,
    text,
    declared: namesDeclaredIn(text),
    used: nodes.filter(isUse).map((identifier) => identifier.text),
    folders: text.match(/\bout\/[\w-]+/g) ?? [],
    isImport: ts.isImportDeclaration(node),
    isFunction: declaresFunction(node),
    isCheck: text.startsWith("check("),
    compares: calls.includes("compare"),
  };
}

function statementsOf({ cells }) {
  return cells.flatMap(({ cell_type: type, source }, cell) => {
    if (type !== "code") return [];
    const file = ts.createSourceFile("cell.ts", joined(source), ts.ScriptTarget.ES2022, true);
    return file.statements.map((node) => statementOf(node, cell));
  });
}

function findMain({ cells }, statements) {
  for (const heading of HEADINGS) {
    const start = cells.findIndex(({ cell_type: type, source }) => type === "markdown" && heading.test(joined(source)));
    const main = start >= 0 && statements.find(({ cell, compares }) => compares && cell > start);
    if (main) return main;
  }
  return statements.find(({ compares }) => compares);
}

/** The statements that store something when they run, by themselves or through a function of the lesson's. */
function storingAmong(statements) {
  const storingFunctions = new Set();
  const storing = [];
  for (const statement of statements) {
    const stores = STORES.test(statement.text) || statement.used.some((name) => storingFunctions.has(name));
    if (!stores || statement.isCheck || statement.compares) continue;
    if (statement.isFunction) statement.declared.forEach((name) => storingFunctions.add(name));
    else storing.push(statement);
  }
  return storing;
}

/** The statements that `main` needs, in the lesson's order and with `main` last. */
function neededBy(main, statements) {
  const earlier = statements.slice(0, statements.indexOf(main));
  const storing = storingAmong(earlier);
  // A statement that names the folder it writes is needed only if another that is needed names the folder too.
  const needed = new Set([main, ...storing.filter(({ folders }) => folders.length === 0)]);
  // A loop over a Set also visits what is added to it on the way.
  for (const { used, folders } of needed) {
    const declarations = earlier.filter(({ declared }) => declared.some((name) => used.includes(name)));
    const writers = storing.filter((writer) => writer.folders.some((folder) => folders.includes(folder)));
    for (const statement of [...declarations, ...writers]) needed.add(statement);
  }
  return statements.filter((statement) => needed.has(statement));
}

/**
 * A JavaScript module that makes the notebook's main comparison, and imports the library from `library`. It is
 * undefined if the notebook compares nothing.
 */
export function mainComparisonOf(notebook, library) {
  const statements = statementsOf(notebook);
  const main = findMain(notebook, statements);
  if (!main) return undefined;
  const texts = neededBy(main, statements).map(({ text, isImport }) =>
    isImport ? text.replace('"shufflebook"', JSON.stringify(library)) : text,
  );
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  return ts.transpileModule(texts.join("\n"), { compilerOptions }).outputText;
}
