import { SparkError } from "../../values/errors.js";

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** The token without its quotes and escapes. */
  readonly text: string;
  readonly position: number;
}

const PATTERNS: readonly (readonly [Token["kind"] | "skip", RegExp])[] = [
  ["skip", /\s+|--.*|\/\*[^]*?\*\//y],
  ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[ldf]?(?!\w)/iy],
  ["string", /r'[^']*'|r"[^"]*"|'(?:[^'\\]|\\[^]|'')*'|"(?:[^"\\]|\\[^]|"")*"/iy],
  ["word", /[\p{L}\p{N}_]+/uy],
  ["quoted", /`(?:[^`]|``)*`/y],
  ["symbol", /<=>|<>|<=|>=|==|!=|\|\||::|[-+*/%=<>(),.!&|^~:[\]]/y],
];

// LIKE needs to see \% and \_ as they were written.
const ESCAPES: Record<string, string> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function unquote(kind: Token["kind"], raw: string): string {
  if (kind === "quoted") return raw.slice(1, -1).replaceAll("``", "`");
  if (kind !== "string") return raw;
  if (/^r/i.test(raw)) return raw.slice(2, -1);
  return raw.slice(1, -1).replace(/\\u([\da-fA-F]{4})|\\([^])|''|""/g, (match, unit?: string, escaped?: string) => {
    if (unit) return String.fromCharCode(parseInt(unit, 16));
    if (escaped) return ESCAPES[escaped] ?? escaped;
    return match[0] === raw[0] ? raw[0] : match;
  });
}

/** The tokens of a SQL fragment, read one at a time. Keywords and symbols are matched in any case. */
export class Tokens {
  private readonly tokens: Token[] = [];
  private index = 0;

  constructor(private readonly sql: string) {
    for (let position = 0; position < sql.length;) position = this.scan(position);
    this.tokens.push({ kind: "end", text: "", position: sql.length });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  sees(keyword: string, ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return (kind === "word" || kind === "symbol") && text.toUpperCase() === keyword;
  }

  /** Moves past the keywords if they all come next. */
  accept(...keywords: string[]): boolean {
    const found = keywords.every((keyword, ahead) => this.sees(keyword, ahead));
    if (found) this.index += keywords.length;
    return found;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) this.fail(`expected ${keyword}`);
  }

  seesName(): boolean {
    return this.peek().kind === "word" || this.peek().kind === "quoted";
  }

  name(): string {
    return this.seesName() ? this.next().text : this.fail("expected a name");
  }

  /** One or more items with commas between them. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  expectEnd(): void {
    if (this.peek().kind !== "end")
      this.fail("expected the end. A name with spaces needs backticks, as in `Plate Type`");
  }

  fail(problem: string, position = this.peek().position, condition = "PARSE_SYNTAX_ERROR"): never {
    const start = Math.max(0, position - 60);
    const excerpt = this.sql.slice(start, position + 40).replace(/\s/g, " ");
    const pointer = `${" ".repeat(position - start)}^`;
    throw new SparkError(condition, `At character ${position + 1}: ${problem}.\n  ${excerpt}\n  ${pointer}`);
  }

  private scan(position: number): number {
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = position;
      const raw = pattern.exec(this.sql)?.[0];
      if (raw === undefined) continue;
      if (kind !== "skip") this.tokens.push({ kind, text: unquote(kind, raw), position });
      return position + raw.length;
    }
    const character = this.sql[position];
    return this.fail(
      `'"\``.includes(character) ? `this ${character} is never closed` : `unexpected ${character}`,
      position,
    );
  }
}
