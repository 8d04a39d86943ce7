import type TypeScript from "typescript";
import type { Declaration, Expression, Node, Type, TypeChecker } from "typescript";
import { LIBRARY_FOLDER } from "./library-folder.js";

/** The kernel and the grader use different versions of TypeScript, so each passes in its own. */
export type Compiler = typeof TypeScript;

/** Code that JavaScript accepts, but that does not do what its writer meant. */
export interface Trap {
  readonly start: number;
  readonly end: number;
  /** What goes wrong, and the code to write instead. */
  readonly message: string;
}

export const isFromLibrary = (declaration: Declaration): boolean =>
  declaration.getSourceFile().fileName.startsWith(`${LIBRARY_FOLDER}/`);

/** A node's code on one line. */
export const textOf = (node: Node): string => node.getText().replace(/\s*\n\s*(\.)?/g, (_, dot) => dot ?? " ");

/** What the traps need to know about an expression's type. */
export class Types {
  constructor(
    readonly ts: Compiler,
    readonly checker: TypeChecker,
  ) {}

  /** The type of an expression, leaving out null and undefined. */
  of(node: Node): Type {
    return this.checker.getNonNullableType(this.checker.getTypeAtLocation(node));
  }

  isColumn(node: Node): boolean {
    const { symbol } = this.of(node);
    return symbol?.name === "Column" && !!symbol.declarations?.some(isFromLibrary);
  }

  isPromise(type: Type): boolean {
    return type.isUnion() ? type.types.every((member) => this.isPromise(member)) : type.symbol?.name === "Promise";
  }

  withoutBrackets(node: Expression): Expression {
    return this.ts.isParenthesizedExpression(node) ? this.withoutBrackets(node.expression) : node;
  }

  isNullOrUndefined(node: Node): boolean {
    return ["null", "undefined"].includes(node.getText());
  }
}
