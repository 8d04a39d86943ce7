import { tokenize } from "../../plan/sql/lexer.js";

export interface SqlStatement {
  readonly sql: string;
  /** The line of the script on which it starts, counting from 1. */
  readonly line: number;
}

/** Cuts a script at each semicolon that is outside strings and comments. Empty statements are left out. */
export function statementsOf(script: string): SqlStatement[] {
  const statements: SqlStatement[] = [];
  let start: number | undefined;
  for (const { kind, keyword, position } of tokenize(script)) {
    const endsStatement = kind === "end" || keyword === ";";
    if (!endsStatement) start ??= position;
    if (!endsStatement || start === undefined) continue;
    statements.push({ sql: script.slice(start, position).trimEnd(), line: script.slice(0, start).split("\n").length });
    start = undefined;
  }
  return statements;
}
