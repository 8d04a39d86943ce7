// Where a Column or a promise may be missing, `!filter` and `filter || fallback` are fair tests for that, and no trap.
// Cells are not compiled strictly, so the checker's types drop null and undefined. This file reads the syntax instead:
// it follows a name back to its declaration, and looks there for a `?`, a nullable type or a value that may be missing.
import type { BindingElement, Declaration, Expression, Node, ParameterDeclaration } from "typescript";
import type { Types } from "./types.js";

/** How many variables are followed back to where their value came from. */
const MOST_STEPS_BACK = 5;

const admitsAbsence = (type: Node | undefined): boolean => !!type && /\b(undefined|null)\b/.test(type.getText());

/** Whether an expression may be null or undefined. */
export function mayBeAbsent(types: Types, given: Expression, steps = 0): boolean {
  const { ts, checker } = types;
  const node = types.withoutBrackets(given);
  const partMayBe = (part: Expression): boolean => mayBeAbsent(types, part, steps);
  if (types.isNullOrUndefined(node) || ts.isOptionalChain(node)) return true;
  // `columns[0]` is usually there, but `byName[key]` is a lookup that may find nothing.
  if (ts.isElementAccessExpression(node)) return !ts.isNumericLiteral(node.argumentExpression);
  if (ts.isConditionalExpression(node)) return partMayBe(node.whenTrue) || partMayBe(node.whenFalse);
  // `flag && column` gives no Column when the flag is false.
  if (ts.isBinaryExpression(node)) return node.operatorToken.getText() === "&&" || partMayBe(node.right);
  if (ts.isCallExpression(node)) return admitsAbsence(checker.getResolvedSignature(node)?.declaration?.type);
  const declaration = checker.getSymbolAtLocation(node)?.valueDeclaration;
  // A property with no declaration is an entry of a record.
  if (!declaration) return ts.isPropertyAccessExpression(node);
  return steps < MOST_STEPS_BACK && declarationAllowsAbsence(types, declaration, steps + 1);
}

function declarationAllowsAbsence(types: Types, declaration: Declaration, steps: number): boolean {
  const { ts } = types;
  if (ts.isBindingElement(declaration)) return isOptionalPart(types, declaration);
  const { questionToken, type, initializer } = declaration as ParameterDeclaration;
  if (questionToken || admitsAbsence(type)) return true;
  if (initializer) return mayBeAbsent(types, initializer, steps);
  if (ts.isParameter(declaration)) return startsAbsent(types, declaration);
  // A `let` with no initial value is undefined until it is assigned.
  return ts.isVariableDeclaration(declaration) && (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) === 0;
}

/** For `{ filter }`, whether the object's type makes that property optional. */
function isOptionalPart(types: Types, { parent, propertyName, name, initializer }: BindingElement): boolean {
  const property = types.of(parent).getProperty((propertyName ?? name).getText());
  return !initializer && !!property && (property.flags & types.ts.SymbolFlags.Optional) !== 0;
}

/** Whether this is the accumulator of a `reduce((all, next) => ..., undefined)`, which is missing at first. */
function startsAbsent(types: Types, parameter: ParameterDeclaration): boolean {
  const callback = parameter.parent;
  const call = callback.parent;
  if (callback.parameters[0] !== parameter || !types.ts.isCallExpression(call)) return false;
  return call.arguments.some((argument) => admitsAbsence(argument) && argument !== (callback as Node));
}
