// JavaScript's operators cannot be redefined, so on a Column they act on the object and never reach the rows.
import type { BinaryExpression, Expression, Node, PrefixUnaryExpression } from "typescript";
import { mayBeAbsent } from "./absence.js";
import { textOf, type Types } from "./types.js";

/** The method of Column that does what each operator was meant to do. `&` and `|` are what PySpark has taught. */
const METHODS: Readonly<Record<string, string>> = {
  "&&": "and",
  "&": "and",
  "||": "or",
  "|": "or",
  "==": "equalTo",
  "===": "equalTo",
  "!=": "notEqual",
  "!==": "notEqual",
  ">": "gt",
  ">=": "geq",
  "<": "lt",
  "<=": "leq",
  "+": "plus",
  "-": "minus",
  "*": "multiply",
  "/": "divide",
  "%": "mod",
};

const DROPS_A_CONDITION: Readonly<Record<string, string>> = {
  "&&": "drops the condition on its left",
  "||": "drops the condition on its right",
};

/** An operator that was used on a Column, and the code that was meant. */
interface Misuse {
  readonly operator: string;
  readonly meant: string;
}

export class ColumnOperators {
  /** Each operator of a long chain asks about all those inside it, so the answers are kept. */
  private readonly misuses = new Map<Node, Misuse | undefined>();

  constructor(private readonly types: Types) {}

  /** What is wrong with this node, if it uses an operator on a Column or tests one. */
  problemAt(node: Node): string | undefined {
    const misuse = this.misuseAt(node);
    if (misuse) {
      const { operator, meant } = misuse;
      const effect = DROPS_A_CONDITION[operator] ?? "acts on the object and not on its rows";
      return `On a Column, ${operator} ${effect}. Write: ${meant}`;
    }
    const { ts } = this.types;
    const test = this.conditionOf(node);
    if (!test || !this.isSurelyColumn(test)) return undefined;
    const values = ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse] : [];
    const [whenTrue = "...", whenFalse = "..."] = values.map((value) => this.meantBy(value));
    const meant = `F.when(${this.meantBy(test)}, ${whenTrue}).otherwise(${whenFalse})`;
    return `A Column counts as true whatever its rows hold, so JavaScript cannot choose by it. Write: ${meant}`;
  }

  /** What an `if` or a `?:` tests. */
  private conditionOf(node: Node): Expression | undefined {
    const { ts } = this.types;
    if (ts.isConditionalExpression(node)) return node.condition;
    return ts.isIfStatement(node) ? node.expression : undefined;
  }

  private misuseAt(node: Node): Misuse | undefined {
    const { ts } = this.types;
    if (this.misuses.has(node)) return this.misuses.get(node);
    if (ts.isBinaryExpression(node)) this.misuses.set(node, this.binaryMisuse(node));
    if (ts.isPrefixUnaryExpression(node)) this.misuses.set(node, this.unaryMisuse(node));
    return this.misuses.get(node);
  }

  private unaryMisuse(node: PrefixUnaryExpression): Misuse | undefined {
    const operator = this.types.ts.tokenToString(node.operator) ?? "";
    if (!["!", "~", "-"].includes(operator) || !this.isSurelyColumn(node.operand)) return undefined;
    // `!!column` asks whether there is a Column at all.
    if ([node, node.parent].some((each) => each.getText().startsWith("!!"))) return undefined;
    const operand = this.meantBy(node.operand);
    return { operator, meant: operator === "-" ? `${operand}.multiply(-1)` : `F.not(${operand})` };
  }

  private binaryMisuse(node: BinaryExpression): Misuse | undefined {
    const written = node.operatorToken.getText();
    // `total += column` is `total = total + column`.
    const assigns = !(written in METHODS) && written.endsWith("=");
    const operator = assigns ? written.slice(0, -1) : written;
    if (!(operator in METHODS) && operator !== "**") return undefined;
    if (!this.isMisused(operator, node)) return undefined;
    const meant = this.methodCall(operator, node);
    return { operator: written, meant: assigns ? `${textOf(node.left)} = ${meant}` : meant };
  }

  private isMisused(operator: string, node: BinaryExpression): boolean {
    const { left, right } = node;
    if (operator in DROPS_A_CONDITION && this.isSurelyColumn(left)) return true;
    // A Column that may be missing is tested in `filter || fallback`, and in `filter && filter.and(other)`.
    if (operator === "||") return false;
    if (operator === "&&") return this.isColumn(left) && this.isColumn(right) && !textOf(right).includes(textOf(left));
    const column = [left, right].find((side) => this.isColumn(side));
    if (!column) return false;
    // Comparing with null or undefined asks whether the Column is missing. If it cannot be, `isNull` was meant.
    const absence = [left, right].find((side) => this.types.isNullOrUndefined(side));
    return !absence || (absence.getText() === "null" && this.isSurelyColumn(column));
  }

  private methodCall(operator: string, { left, right }: BinaryExpression): string {
    const first = this.isColumn(left) ? this.meantBy(left) : `F.lit(${this.meantBy(left)})`;
    const second = this.meantBy(right);
    const method = METHODS[operator];
    const isText = (side: Expression): boolean => !!(this.types.of(side).flags & this.types.ts.TypeFlags.StringLike);
    if (operator === "**") return `F.pow(${first}, ${second})`;
    if (operator === "+" && isText(left)) return `F.concat(${first}, ${second})`;
    if (operator === "+" && isText(right)) return `F.concat(${first}, F.lit(${second}))`;
    if (second === "null" && method === "equalTo") return `${first}.isNull()`;
    if (second === "null" && method === "notEqual") return `${first}.isNotNull()`;
    return `${first}.${method}(${second})`;
  }

  /** An expression with every operator in it turned into its method. */
  private meantBy(given: Expression): string {
    const node = this.types.withoutBrackets(given);
    return this.misuseAt(node)?.meant ?? textOf(node);
  }

  /** `column > 5` has the type boolean, but was meant as a Column, and so it is one to the operators around it. */
  private isColumn(given: Expression): boolean {
    const node = this.types.withoutBrackets(given);
    return this.types.isColumn(node) || this.misuseAt(node) !== undefined;
  }

  /** Whether an expression is a Column that cannot be missing, so that a test of it is always true. */
  private isSurelyColumn(given: Expression): boolean {
    const node = this.types.withoutBrackets(given);
    return this.misuseAt(node) !== undefined || (this.types.isColumn(node) && !mayBeAbsent(this.types, node));
  }
}
