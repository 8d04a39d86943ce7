// JSON.parse will not do: it rounds long ids, cannot tell 1.0 from 1, and refuses the single quotes and NaN that Spark takes.

/** Anything but a string keeps the text it was written as, which is its value in a STRING column. */
export type Json =
  | null
  | string
  | { readonly kind: "number" | "boolean"; readonly text: string }
  | { readonly kind: "array"; readonly text: string; readonly items: readonly Json[] }
  | { readonly kind: "object"; readonly text: string; readonly members: ReadonlyMap<string, Json> };

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])|NaN|[+-]?(?:Infinity|INF)/y;
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };
const MAX_NESTING = 1000;
const BACKSLASH = 92;

export class JsonSyntaxError extends Error {}

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  /** A comma after each line's record loses nothing. */
  get hasMore(): boolean {
    return /[^\s,]/.test(this.text.slice(this.at));
  }

  value(depth: number): Json {
    if (depth > MAX_NESTING) this.fail("less nesting");
    const first = this.peek();
    const start = this.at;
    const written = (): string => this.text.slice(start, this.at);
    if (first === '"' || first === "'") return this.string();
    if (this.accept("{")) {
      const members = new Map<string, Json>();
      this.list("}", () => {
        const name = this.string();
        if (!this.accept(":")) this.fail("a colon");
        members.set(name, this.value(depth + 1));
      });
      return { kind: "object", members, text: written() };
    }
    if (this.accept("[")) {
      const items: Json[] = [];
      this.list("]", () => items.push(this.value(depth + 1)));
      return { kind: "array", items, text: written() };
    }
    if (this.accept("null")) return null;
    if (this.accept("true") || this.accept("false")) return { kind: "boolean", text: written() };
    NUMBER.lastIndex = start;
    if (!NUMBER.test(this.text)) this.fail("a value");
    this.at = NUMBER.lastIndex;
    return { kind: "number", text: written() };
  }

  private list(closing: string, item: () => void): void {
    if (this.accept(closing)) return;
    do item();
    while (this.accept(","));
    if (!this.accept(closing)) this.fail(`a comma or ${closing}`);
  }

  private string(): string {
    const opening = this.peek();
    if (opening !== '"' && opening !== "'") this.fail("a name in quotes");
    const { text } = this;
    const [quote, start] = [opening.charCodeAt(0), this.at + 1];
    let hasEscapes = false;
    for (this.at = start; text.charCodeAt(this.at) !== quote; this.at++) {
      if (!(text.charCodeAt(this.at) >= 32)) this.fail("a closing quote");
      if (text.charCodeAt(this.at) !== BACKSLASH) continue;
      hasEscapes = true;
      this.at++;
    }
    const content = text.slice(start, this.at++);
    if (!hasEscapes) return content;
    return content.replace(/\\(u[\da-fA-F]{4}|[^])/g, (_, escape: string) =>
      escape.length > 1
        ? String.fromCharCode(parseInt(escape.slice(1), 16))
        : (ESCAPES[escape] ?? (`"'\\/`.includes(escape) ? escape : this.fail(`no \\${escape} in a string`))),
    );
  }

  private peek(): string | undefined {
    while (this.text.charCodeAt(this.at) <= 32) this.at++;
    return this.text[this.at];
  }

  private accept(word: string): boolean {
    const found = this.peek() === word[0] && (word.length === 1 || this.text.startsWith(word, this.at));
    if (found) this.at += word.length;
    return found;
  }

  private fail(expected: string): never {
    throw new JsonSyntaxError(`expected ${expected} at character ${this.at + 1}`);
  }
}

/** The objects of a record: one, or an array of them. As in Spark, whatever follows the first value is ignored. */
export function parseRecord(text: string, onIgnored?: () => void): ReadonlyMap<string, Json>[] | JsonSyntaxError {
  try {
    const parser = new Parser(text);
    const value = parser.value(0);
    if (typeof value === "object" && parser.hasMore) onIgnored?.();
    return (typeof value === "object" && value?.kind === "array" ? value.items : [value]).map((item) => {
      if (typeof item === "object" && item?.kind === "object") return item.members;
      throw new JsonSyntaxError("it is not an object");
    });
  } catch (error) {
    if (error instanceof JsonSyntaxError) return error;
    throw error;
  }
}
