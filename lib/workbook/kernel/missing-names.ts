// In a cell, the compiler finds a PySpark name that we lack before the library can. Its own message says only that the
// property does not exist, so the library's advice takes its place.
import type { Node, PropertyAccessExpression, SourceFile, Type, TypeChecker } from "typescript";
import { missingName, type Owner } from "../../api/missing-names/advice.js";
import { isFromLibrary, type Compiler, type Trap } from "../traps/types.js";

/** By the name of our own class. */
const OWNERS = new Map<string, Owner>([
  ["DataFrame", "DataFrame"],
  ["Grouping", "GroupedData"],
  ["Column", "Column"],
  ["DataFrameReader", "DataFrameReader"],
  ["DataFrameWriter", "DataFrameWriter"],
  ["SparkSession", "SparkSession"],
  ["SessionBuilder", "Builder"],
  ["SparkContext", "SparkContext"],
  ["RDD", "RDD"],
  ["Catalog", "Catalog"],
]);

function ownerOf(type: Type): Owner | undefined {
  // `spark.sql()` gives a DataFrame that is also a promise.
  if (type.isIntersection()) return type.types.map(ownerOf).find(Boolean);
  const { symbol } = type;
  if (!symbol?.declarations?.some(isFromLibrary)) return undefined;
  // F has the type of a module, whose name is its path in quotes.
  return symbol.name.endsWith('/api/functions"') ? "F" : OWNERS.get(symbol.name);
}

function adviceAt({ expression, name }: PropertyAccessExpression, checker: TypeChecker): string | undefined {
  const type = checker.getApparentType(checker.getTypeAtLocation(expression));
  if (type.getProperty(name.text)) return undefined;
  if (type.symbol?.name === "builder" && type.symbol.declarations?.some(isFromLibrary))
    return `Here builder is a method. Write SparkSession.builder().${name.text}(...).`;
  const owner = ownerOf(type);
  return owner && missingName(owner, name.text)?.message;
}

export function findMissingNames(ts: Compiler, checker: TypeChecker, file: SourceFile): Trap[] {
  const found: Trap[] = [];
  function visit(node: Node): void {
    ts.forEachChild(node, visit);
    if (!ts.isPropertyAccessExpression(node)) return;
    const message = adviceAt(node, checker);
    if (message) found.push({ start: node.name.getStart(), end: node.end, message });
  }
  visit(file);
  return found;
}
