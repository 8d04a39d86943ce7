// Rewrites the kinds of valid code that tslab cannot compile. No rewrite moves a line, so errors keep their line
// numbers. Each rewrite edits from the end of the text backwards, which keeps the positions of the remaining edits
// valid.
import type { Expression, Identifier, Node, SourceFile } from "typescript";
import { ts } from "./tslab.js";

const parse = (cell: string): SourceFile => ts.createSourceFile("cell.ts", cell, ts.ScriptTarget.Latest);

/** tslab cannot find a variable of an earlier cell in `{ name }`, though it can in `{ name: name }`. */
function withShorthandSpelledOut(cell: string, earlierDeclarations: string): string {
  const earlier = new Set(earlierDeclarations.match(/[\p{ID_Continue}$]+/gu));
  const names: Identifier[] = [];
  function visit(node: Node): void {
    if (ts.isShorthandPropertyAssignment(node) && earlier.has(node.name.text)) names.push(node.name);
    ts.forEachChild(node, visit);
  }
  visit(parse(cell));
  return names.reduceRight((text, { text: name, end }) => `${text.slice(0, end)}: ${name}${text.slice(end)}`, cell);
}

/**
 * tslab exports all of a cell's names itself, and fails on one that is exported already, as in an exercise pasted into
 * a cell.
 */
function withoutExports(cell: string): string {
  const keywords: Node[] = [];
  for (const statement of parse(cell).statements) {
    const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : undefined;
    const [first, second] = modifiers ?? [];
    const isNamedExport = first?.kind === ts.SyntaxKind.ExportKeyword && second?.kind !== ts.SyntaxKind.DefaultKeyword;
    if (isNamedExport) keywords.push(first);
  }
  return keywords.reduceRight((text, { end }) => text.slice(0, end - "export".length) + text.slice(end), cell);
}

/** The quoted name in `await import("name")`. */
function importedBy(value: Expression | undefined): string | undefined {
  const call = value && ts.isAwaitExpression(value) ? value.expression : undefined;
  if (!call || !ts.isCallExpression(call) || call.expression.kind !== ts.SyntaxKind.ImportKeyword) return undefined;
  const [name] = call.arguments;
  return name && ts.isStringLiteralLike(name) ? JSON.stringify(name.text) : undefined;
}

/**
 * tslab writes out each variable's type for the later cells, and cannot when a module uses a type that it does not
 * export. So `const fs = await import("node:fs")` is given the type `typeof import("node:fs")`, which needs no writing
 * out.
 */
export function withImportsTyped(cell: string): string {
  const statements = parse(cell).statements.filter(ts.isVariableStatement);
  const variables = statements.flatMap(({ declarationList }) => declarationList.declarations);
  return variables.reduceRight((text, { name, type, initializer }) => {
    const module = importedBy(initializer);
    if (!module || type || !ts.isIdentifier(name)) return text;
    return `${text.slice(0, name.end)}: typeof import(${module})${text.slice(name.end)}`;
  }, cell);
}

export function asTslabNeedsIt(cell: string, earlierDeclarations: string): string {
  return withShorthandSpelledOut(withoutExports(cell), earlierDeclarations);
}
