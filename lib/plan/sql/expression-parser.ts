import { fitsInt } from "../../values/long.js";
import { parseDate, parseLong, parseTimestamp } from "../../values/parse.js";
import type { DataType, Value } from "../../values/types.js";
import { callSyntax as call, newSeed, type Syntax } from "../syntax.js";
import { readType, TYPE_NAMES } from "./ddl.js";
import { Tokens } from "./tokens.js";
import { readWindow } from "./window-clause.js";
import { typeName } from "../../values/type-traits.js";

const MAX_NESTING = 200;

/** The binary operators that bind tighter than a predicate, loosest first. */
const OPERATOR_LEVELS = [
  ["=", "==", "<=>", "<>", "!=", "<", "<=", ">", ">="],
  ["|"],
  ["^"],
  ["&"],
  ["+", "-", "||"],
  ["*", "/", "%", "DIV"],
];
const PATTERN_OPERATORS = { LIKE: "like", ILIKE: "ilike", RLIKE: "rlike", REGEXP: "rlike" };
const RESERVED = ["AND", "OR", "WHEN", "THEN", "ELSE", "AS"];
const KEYWORD_LITERALS = {
  NULL: constant(null, "void"),
  TRUE: constant(true, "boolean"),
  FALSE: constant(false, "boolean"),
};

function constant(value: Value, type: DataType): Syntax {
  return { kind: "literal", value, type };
}

function binary(operator: string, left: Syntax, right: Syntax): Syntax {
  if (operator === "<>" || operator === "!=") return call("not", call("=", left, right));
  if (operator === "||") return call("concat", left, right);
  return call(operator === "==" ? "=" : operator.toLowerCase(), left, right);
}

const negatedIf = (negated: boolean, condition: Syntax): Syntax => (negated ? call("not", condition) : condition);

/** Recursive descent, with one method for each level of precedence. */
class ExpressionParser {
  private nesting = 0;

  constructor(private readonly tokens: Tokens) {}

  named(): Syntax {
    const child = this.expression();
    const hasAlias = this.tokens.accept("AS") || this.tokens.seesName();
    return hasAlias ? { kind: "alias", child, name: this.tokens.name() } : child;
  }

  expression(): Syntax {
    return this.leftToRight(["OR"], () => this.leftToRight(["AND"], () => this.negation()));
  }

  private leftToRight(operators: readonly string[], operand: () => Syntax): Syntax {
    let left = operand();
    for (;;) {
      const operator = operators.find((candidate) => this.tokens.accept(candidate));
      if (!operator) return left;
      left = binary(operator, left, operand());
    }
  }

  private nested(parse: () => Syntax): Syntax {
    this.nesting++;
    if (this.nesting > MAX_NESTING) this.tokens.fail("the expression is nested too deeply");
    const result = parse();
    this.nesting--;
    return result;
  }

  private negation(): Syntax {
    const negated = this.tokens.accept("NOT") || this.tokens.accept("!");
    return this.nested(() => (negated ? call("not", this.negation()) : this.predicate()));
  }

  private predicate(): Syntax {
    const { tokens } = this;
    const value = this.operation();
    if (tokens.accept("IS")) return this.isTest(value, tokens.accept("NOT"));
    const negated = tokens.accept("NOT");
    if (tokens.accept("BETWEEN")) {
      const low = this.operation();
      tokens.expect("AND");
      return negatedIf(negated, call("between", value, low, this.operation()));
    }
    if (tokens.accept("IN")) {
      tokens.expect("(");
      const args = [value, ...tokens.list(() => this.expression())];
      tokens.expect(")");
      return negatedIf(negated, { kind: "call", name: "in", args });
    }
    const matcher = Object.entries(PATTERN_OPERATORS).find(([keyword]) => tokens.accept(keyword));
    if (matcher) return negatedIf(negated, call(matcher[1], value, this.operation()));
    return negated ? tokens.fail("expected IN, BETWEEN, LIKE or RLIKE") : value;
  }

  private isTest(value: Syntax, negated: boolean): Syntax {
    const { tokens } = this;
    if (tokens.accept("NULL")) return call(negated ? "isnotnull" : "isnull", value);
    if (tokens.accept("DISTINCT", "FROM")) return negatedIf(!negated, call("<=>", value, this.operation()));
    if (!tokens.sees("TRUE") && !tokens.sees("FALSE")) tokens.fail("expected NULL, TRUE, FALSE or DISTINCT FROM");
    return negatedIf(negated, call("<=>", value, this.primary()));
  }

  private operation(level = 0): Syntax {
    if (level === OPERATOR_LEVELS.length) return this.unary();
    return this.leftToRight(OPERATOR_LEVELS[level], () => this.operation(level + 1));
  }

  private unary(): Syntax {
    const { tokens } = this;
    // The sign is part of the number, or the smallest int would not be one.
    const isNegativeNumber = tokens.peek(1).kind === "number" && tokens.accept("-");
    const sign = Object.entries({ "-": "unary-", "+": "unary+", "~": "~" }).find(([symbol]) => tokens.accept(symbol));
    if (sign) return this.nested(() => call(sign[1], this.unary()));
    let value = isNegativeNumber ? this.number("-") : this.primary();
    while (tokens.accept("[")) {
      value = call("[]", value, this.expression());
      tokens.expect("]");
    }
    while (tokens.accept("::")) value = { kind: "cast", child: value, type: readType(tokens), form: "cast" };
    return value;
  }

  private primary(): Syntax {
    const { tokens } = this;
    if (tokens.peek().kind === "number") return this.number("");
    if (tokens.peek().kind === "string") return constant(this.text(), "string");
    if (tokens.accept("*")) return { kind: "star" };
    if (tokens.accept("(")) return this.closed(this.expression());
    if (tokens.accept("CASE")) return this.caseWhen();
    if (tokens.accept("CAST", "(")) return this.cast("cast");
    if (tokens.accept("TRY_CAST", "(")) return this.cast("try");
    const keyword = Object.entries(KEYWORD_LITERALS).find(([word]) => tokens.accept(word));
    if (keyword) return keyword[1];
    if (tokens.peek(1).kind === "string" && tokens.accept("DATE")) return this.typedText("date", parseDate);
    if (tokens.peek(1).kind === "string" && tokens.accept("TIMESTAMP"))
      return this.typedText("timestamp", parseTimestamp);
    if (!tokens.seesName() || RESERVED.some((word) => tokens.sees(word))) tokens.fail("expected a value");
    return tokens.sees("(", 1) ? this.functionCall() : this.column();
  }

  private closed(result: Syntax): Syntax {
    this.tokens.expect(")");
    return result;
  }

  private number(sign: string): Syntax {
    const { text, position } = this.tokens.next();
    const digits = sign + text.replace(/[ldf]$/i, "");
    if (/f$/i.test(text)) return constant(Math.fround(Number(digits)), "float");
    if (/[.ed]/i.test(text) && !/l$/i.test(text)) return constant(Number(digits), "double");
    const value =
      parseLong(digits) ?? this.tokens.fail("not a valid BIGINT", position, "INVALID_NUMERIC_LITERAL_RANGE");
    return constant(value, fitsInt(value) && !/l$/i.test(text) ? "int" : "long");
  }

  /** Strings side by side are one string. */
  private text(): string {
    let text = "";
    while (this.tokens.peek().kind === "string") text += this.tokens.next().text;
    return text;
  }

  private typedText(type: DataType, parse: (text: string) => Value): Syntax {
    const { position } = this.tokens.peek();
    return constant(
      parse(this.text()) ?? this.tokens.fail(`not a valid ${typeName(type)}`, position, "INVALID_TYPED_LITERAL"),
      type,
    );
  }

  private cast(form: "cast" | "try"): Syntax {
    const child = this.expression();
    this.tokens.expect("AS");
    return this.closed({ kind: "cast", child, type: readType(this.tokens), form });
  }

  private caseWhen(): Syntax {
    const { tokens } = this;
    const subject = tokens.sees("WHEN") ? undefined : this.expression();
    const args: Syntax[] = [];
    tokens.expect("WHEN");
    do {
      const test = this.expression();
      tokens.expect("THEN");
      args.push(subject ? call("=", subject, test) : test, this.expression());
    } while (tokens.accept("WHEN"));
    if (tokens.accept("ELSE")) args.push(this.expression());
    tokens.expect("END");
    return { kind: "call", name: "when", args };
  }

  private functionCall(): Syntax {
    const { tokens } = this;
    const name = tokens.name().toLowerCase();
    tokens.expect("(");
    const type = TYPE_NAMES.get(name);
    if (type) return this.closed({ kind: "cast", child: this.expression(), type, form: "function" });
    const distinct = tokens.accept("DISTINCT");
    const args = tokens.sees(")") ? [] : tokens.list(() => this.expression());
    if (args.length === 0 && /^randn?$/.test(name)) args.push(constant(newSeed(), "long"));
    const child = this.closed({ kind: "call", name, args, distinct });
    return tokens.accept("OVER", "(")
      ? this.closed({ kind: "window", child, ...readWindow(tokens, () => this.expression()) })
      : child;
  }

  private column(): Syntax {
    const parts = [this.tokens.name()];
    while (this.tokens.accept(".")) {
      if (this.tokens.accept("*")) return { kind: "star", qualifier: parts.join(".") };
      parts.push(this.tokens.name());
    }
    return { kind: "column", parts };
  }
}

/** Reads a SQL expression, with or without an alias after it. */
export function parseExpression(sql: string): Syntax {
  const tokens = new Tokens(sql);
  const expression = new ExpressionParser(tokens).named();
  tokens.expectEnd();
  return expression;
}
