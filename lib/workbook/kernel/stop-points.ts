// Adds to a cell's code the points at which the stop button ends it:
//
//   while (more) { ... }     while (more) { globalThis.__cell?.checkButton(); ... }
//   catch (error) { ... }    catch (error) { globalThis.__cell?.checkStopped(); ... }
//   await work               await (globalThis.__cell?.race ?? (value => value))(work, place)
//
// An executor has no `__cell`, so there these do nothing, and a function that is sent to one works as it was written.
import type {
  AwaitExpression,
  Block,
  CallExpression,
  Expression,
  Node,
  SourceFile,
  Statement,
  TransformationContext,
  TransformerFactory,
} from "typescript";
import { IMPORT_HELPER } from "../../plan/shipped-function.js";
import type { Compiler } from "../traps/types.js";

/** The name of the global that holds the `StopPoints`. */
export const STOP_POINTS = "__cell";

export interface StopPoints {
  /** Throws if the button has just been pressed. The check is cheap enough for every turn of a loop. */
  checkButton(): void;
  /** Throws if the running code belongs to a cell that has been stopped. */
  checkStopped(): void;
  /** Settles as `value` does, or rejects when the cell is stopped. The numbers say where the `await` stands. */
  race(value: unknown, cell?: number, line?: number): unknown;
}

/** The number of the cell that a node is in and its line there, or no numbers for a file that a cell imports. */
export type PlaceOf = (node: Node) => number[];

export function addStopPoints(ts: Compiler, placeOf: PlaceOf): TransformerFactory<SourceFile> {
  const make = ts.factory;

  function member(name: keyof StopPoints): Expression {
    const stopPoints = make.createPropertyAccessExpression(make.createIdentifier("globalThis"), STOP_POINTS);
    return make.createPropertyAccessChain(stopPoints, make.createToken(ts.SyntaxKind.QuestionDotToken), name);
  }

  const call = (name: keyof StopPoints): Expression => make.createCallChain(member(name), undefined, undefined, []);

  function startingWith(check: keyof StopPoints, body: Statement): Block {
    const statements = ts.isBlock(body) ? body.statements : [body];
    return make.createBlock([make.createExpressionStatement(call(check)), ...statements], true);
  }

  /** Rewrites `await work` as the header of this file shows. */
  function raced(node: AwaitExpression, place: number[]): Expression {
    const parameter = make.createParameterDeclaration(undefined, undefined, "value");
    const value = make.createIdentifier("value");
    const identity = make.createArrowFunction(undefined, undefined, [parameter], undefined, undefined, value);
    const race = make.createBinaryExpression(member("race"), ts.SyntaxKind.QuestionQuestionToken, identity);
    const numbers = place.map((number) => make.createNumericLiteral(number));
    return make.updateAwaitExpression(node, make.createCallExpression(race, undefined, [node.expression, ...numbers]));
  }

  /** Whether a function calls itself here. Recursion can go on for ever with no loop, so it needs a stop point too. */
  function isRecursive({ expression: callee, parent }: CallExpression): boolean {
    if (!ts.isIdentifier(callee)) return false;
    const declaresCallee = (node: Node): boolean =>
      (ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node) || ts.isVariableDeclaration(node)) &&
      node.name?.getText() === callee.text;
    return ts.findAncestor(parent, declaresCallee) !== undefined;
  }

  function rewrittenCall(node: CallExpression, original: CallExpression): Expression {
    // TypeScript would turn import() into require(), which cannot load a module that has a top-level await.
    if (node.expression.kind === ts.SyntaxKind.ImportKeyword)
      return make.updateCallExpression(node, make.createIdentifier(IMPORT_HELPER), undefined, node.arguments);
    return isRecursive(original) ? make.createComma(call("checkButton"), node) : node;
  }

  function transform(context: TransformationContext, file: SourceFile): SourceFile {
    function visit(original: Node): Node {
      const node = ts.visitEachChild(original, visit, context);
      if (ts.isAwaitExpression(node)) return raced(node, placeOf(original));
      if (ts.isCallExpression(node)) return rewrittenCall(node, original as CallExpression);
      // A `catch` that could swallow the stop would keep a loop of retries going.
      if (ts.isCatchClause(node))
        return make.updateCatchClause(node, node.variableDeclaration, startingWith("checkStopped", node.block));
      if (!ts.isIterationStatement(node, false)) return node;
      const waits = ts.isForOfStatement(node) && node.awaitModifier;
      const body = startingWith(waits ? "checkStopped" : "checkButton", node.statement);
      return ts.visitEachChild(node, (child) => (child === node.statement ? body : child), context);
    }
    return ts.visitEachChild(file, visit, context);
  }
  return (context) => (file) => transform(context, file);
}
