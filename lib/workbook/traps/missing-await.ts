// An action gives a promise. Without `await`, the next line runs while its job has barely begun.
// This finder takes each expression whose type is a promise, and looks at the code around it. An await is missing if
// that code drops the promise, or uses it in a way that only makes sense for its result.
import type { BinaryExpression, CallExpression, Expression, Node, Type, VariableDeclaration } from "typescript";
import { mayBeAbsent } from "./absence.js";
import { isFromLibrary, textOf, type Types } from "./types.js";

/** A promise that is followed by one of these is being waited for, in the older way. */
const PROMISE_METHODS = ["then", "catch", "finally"];

/** The operators whose value is one of their operands, unchanged, so a promise passes through them. */
const CHOOSING_OPERATORS = ["&&", "||", "??", ","];

/** Functions that accept any value, so that the type checker allows a promise, but do nothing useful with one. */
const TAKES_ANYTHING = /^(console\.\w+|JSON\.stringify|Object\.(keys|values|entries)|String|Number|Boolean)$/;

/** The library's ways of looking at the jobs that have ended. */
const LOOKS_AT_JOBS = /\b(lastJob|jobs|showJobs|showStorage|showFiles)$/;

const LONGEST_QUOTE = 70;

function quoted(node: Node): string {
  const text = textOf(node);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1)}…` : text;
}

export class MissingAwaits {
  constructor(private readonly types: Types) {}

  /** What is wrong with this node, if it is a promise that is dropped, or used as though it were its result. */
  problemAt(node: Node): string | undefined {
    const { ts } = this.types;
    if (ts.isCallExpression(node) && this.dropsPromises(node))
      return "Nothing here waits for the work that each item starts. Write: for (const item of items) await ...";
    if (!ts.isCallExpression(node) && !ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return undefined;
    if (!this.types.isPromise(this.types.of(node))) return undefined;
    const value = this.outermostWithSameValue(node);
    const code = quoted(node);
    if (ts.isCallExpression(node) && !this.isDeliberate(node) && this.isLeftRunning(value))
      return `An await is missing, so the code after this runs before it has ended. Write: await ${code}`;
    if (this.isUsedAsResult(value, node))
      return `An await is missing, so this is a promise and not yet its result. Write: (await ${code})`;
    return undefined;
  }

  /** Whether a call throws away the promises of its callback: `forEach(async ...)`, or `map` as a statement. */
  private dropsPromises(call: CallExpression): boolean {
    const { ts } = this.types;
    const method = this.methodOf(call);
    const isDropped = method === "forEach" || (method === "map" && ts.isExpressionStatement(call.parent));
    if (!isDropped || call.arguments.length === 0) return false;
    // An RDD's own `map` awaits its function.
    const declaration = this.types.checker.getResolvedSignature(call)?.declaration;
    if (declaration && isFromLibrary(declaration)) return false;
    const signatures = this.types.of(call.arguments[0]).getCallSignatures();
    return signatures.some((signature) => this.types.isPromise(signature.getReturnType()));
  }

  private methodOf({ expression }: CallExpression): string {
    return this.types.ts.isPropertyAccessExpression(expression) ? expression.name.text : "";
  }

  /** `work().then(...)` and `(async () => { ... })()` are written by someone who knows that they have a promise. */
  private isDeliberate(call: CallExpression): boolean {
    const callee = this.types.withoutBrackets(call.expression);
    return PROMISE_METHODS.includes(this.methodOf(call)) || this.types.ts.isFunctionLike(callee);
  }

  /** Steps out of brackets, and out of the choices in which this expression may be the one chosen. */
  private outermostWithSameValue(node: Expression): Expression {
    const { ts } = this.types;
    const { parent } = node;
    const passesOn =
      ts.isParenthesizedExpression(parent) ||
      (ts.isConditionalExpression(parent) && parent.condition !== node) ||
      (ts.isBinaryExpression(parent) && parent.right === node && CHOOSING_OPERATORS.includes(operatorOf(parent)));
    return passesOn ? this.outermostWithSameValue(parent) : node;
  }

  private isLeftRunning({ parent }: Expression): boolean {
    const { ts } = this.types;
    return ts.isExpressionStatement(parent) || (ts.isVariableDeclaration(parent) && this.looksAtJobsFirst(parent));
  }

  /** Whether the code looks at the finished jobs before it next mentions this promise's variable. */
  private looksAtJobsFirst(variable: VariableDeclaration): boolean {
    const { ts } = this.types;
    function firstEvent(node: Node): "mention" | "look" | undefined {
      if (node.end <= variable.end) return undefined;
      if (ts.isIdentifier(node) && node.text === variable.name.getText()) return "mention";
      if (ts.isCallExpression(node) && LOOKS_AT_JOBS.test(node.expression.getText())) return "look";
      return ts.forEachChild(node, firstEvent);
    }
    const block = variable.parent.parent.parent;
    return ts.forEachChild(block, firstEvent) === "look";
  }

  private isUsedAsResult(value: Expression, promise: Expression): boolean {
    const { ts } = this.types;
    const { parent } = value;
    if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
    if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) return true;
    if (ts.isForOfStatement(parent) || ts.isElementAccessExpression(parent)) return parent.expression === value;
    if (ts.isPropertyAccessExpression(parent))
      return parent.expression === value && !this.types.of(promise).getProperty(parent.name.text);
    if (ts.isVariableDeclaration(parent)) return parent.initializer === value && !ts.isIdentifier(parent.name);
    if (ts.isCallExpression(parent)) return parent.arguments.includes(value) && this.needsResult(parent, value);
    if (ts.isBinaryExpression(parent) && !CHOOSING_OPERATORS.includes(operatorOf(parent)))
      return this.computesWith(parent);
    // Testing a promise is fair if it may be missing.
    return this.isTested(value) && !mayBeAbsent(this.types, promise);
  }

  private isTested(value: Expression): boolean {
    const { ts } = this.types;
    const { parent } = value;
    if (ts.isBinaryExpression(parent)) return ["&&", "||"].includes(operatorOf(parent));
    const isCondition = ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent);
    return isCondition || ts.isConditionalExpression(parent) || ts.isPrefixUnaryExpression(parent);
  }

  private computesWith(node: BinaryExpression): boolean {
    const operator = operatorOf(node);
    if (["=", "??=", "||=", "&&=", "instanceof", "in"].includes(operator)) return false;
    if (!/^[=!]==?$/.test(operator)) return true;
    // Two variables may hold the same promise, but no two calls give the same one.
    const sides = [node.left, node.right];
    const isHeldPromise = (side: Expression): boolean =>
      !this.types.ts.isCallExpression(side) && this.types.isPromise(this.types.of(side));
    return !sides.some((side) => this.types.isNullOrUndefined(side)) && !sides.every(isHeldPromise);
  }

  private needsResult(call: CallExpression, argument: Expression): boolean {
    if (TAKES_ANYTHING.test(call.expression.getText())) return true;
    const wanted = this.types.checker.getContextualType(argument);
    return wanted !== undefined && !this.mayBePromise(wanted);
  }

  private mayBePromise(type: Type): boolean {
    const { Any, Unknown, TypeParameter, NonPrimitive } = this.types.ts.TypeFlags;
    if (type.isUnion()) return type.types.some((member) => this.mayBePromise(member));
    const isOpen = (type.flags & (Any | Unknown | TypeParameter | NonPrimitive)) !== 0;
    return isOpen || type.getProperty("then") !== undefined;
  }
}

const operatorOf = (node: BinaryExpression): string => node.operatorToken.getText();
