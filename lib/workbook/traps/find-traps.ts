import type { Node, SourceFile, TypeChecker } from "typescript";
import { ColumnOperators } from "./column-operators.js";
import { MissingAwaits } from "./missing-await.js";
import { Types, type Compiler, type Trap } from "./types.js";

/** Finds the operators on Columns and the forgotten awaits in a cell or an answer. docs/pyspark.md lists the traps. */
export function findTraps(ts: Compiler, checker: TypeChecker, file: SourceFile): Trap[] {
  const types = new Types(ts, checker);
  const finders = [new ColumnOperators(types), new MissingAwaits(types)];
  const traps: Trap[] = [];

  function visit(node: Node): void {
    if (ts.isTypeNode(node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return;
    const [message] = finders.flatMap((finder) => finder.problemAt(node) ?? []);
    // The fix for an expression covers the operators inside it.
    if (message) traps.push({ start: node.getStart(), end: endOf(node), message });
    else ts.forEachChild(node, visit);
  }

  const endOf = (node: Node): number => (ts.isIfStatement(node) ? node.expression.end : node.end);

  visit(file);
  return traps;
}
