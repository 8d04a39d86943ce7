import type { SourceFile, TypeChecker } from "typescript";
import { isFromLibrary, type Compiler } from "../traps/types.js";

/** The library's functions that draw what they return. */
const SHOWS_ITS_RESULT = /^(show\w*|compare|sweep|whatIf|sizing)$/;

/**
 * Whether a cell ends with a call such as `job.showAdvice()`, whose result is on the screen before the kernel could
 * print it.
 */
export function isShownByCall(ts: Compiler, checker: TypeChecker, cell: SourceFile): boolean {
  const last = cell.statements.findLast((statement) => !ts.isExportDeclaration(statement));
  if (!last || !ts.isExpressionStatement(last)) return false;
  const call = ts.isAwaitExpression(last.expression) ? last.expression.expression : last.expression;
  if (!ts.isCallExpression(call)) return false;
  const declaration = checker.getResolvedSignature(call)?.declaration;
  if (!declaration || !isFromLibrary(declaration)) return false;
  return SHOWS_ITS_RESULT.test(ts.getNameOfDeclaration(declaration)?.getText() ?? "");
}
