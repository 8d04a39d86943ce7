import type { Tokens } from "./tokens.js";

// By default Spark reserves almost no keyword: a column may be called `order`, `limit` or even `from`. So whether a
// word is a keyword or a name is told from what follows it. These tests only look, and move past nothing.

const BEFORE_BY = ["GROUP", "ORDER", "SORT", "CLUSTER", "DISTRIBUTE"];
const SET_OPERATORS = ["UNION", "INTERSECT", "EXCEPT", "MINUS"];
const ONE_WORD_CLAUSES = ["FROM", "WHERE", "HAVING", "LIMIT", "OFFSET", ...SET_OPERATORS];
const AFTER_OPERAND = "AND OR IS NOT IN LIKE ILIKE RLIKE BETWEEN AS ASC DESC NULLS THEN ELSE END".split(" ");
const BEFORE_OPERAND = ["(", "-", "+", "~", "!", "?", ":", "*"];

/** Whether the word at `ahead` stands alone as an item of a list, so that it can only be a name. */
export function standsAlone(tokens: Tokens, ahead = 0): boolean {
  const after = ahead + 1;
  if (tokens.seesEnd(after) || tokens.seesAny([",", ")"], after)) return true;
  return tokens.sees("FROM", after) && (tokens.seesName(after + 1) || tokens.sees("(", after + 1));
}

/** Whether a clause of a query, or an operator between queries, starts at `ahead`. */
export function seesClause(tokens: Tokens, ahead = 0): boolean {
  if (tokens.seesAny(BEFORE_BY, ahead)) return tokens.sees("BY", ahead + 1);
  if (tokens.sees("LATERAL", ahead)) return tokens.sees("VIEW", ahead + 1);
  if (tokens.sees("WINDOW", ahead)) return tokens.seesName(ahead + 1) && tokens.sees("AS", ahead + 2);
  return tokens.seesAny(ONE_WORD_CLAUSES, ahead) && !standsAlone(tokens, ahead);
}

/** Whether an expression could start at `ahead`. */
export function seesOperand(tokens: Tokens, ahead: number): boolean {
  const { kind } = tokens.peek(ahead);
  if (kind === "symbol") return tokens.seesAny(BEFORE_OPERAND, ahead);
  return kind !== "end" && !tokens.seesAny(["AS", "IS"], ahead) && !standsAlone(tokens, ahead - 1);
}

/** Whether the token at `ahead` could be the name of a table, and is not a word that follows a value. */
export const seesTableName = (tokens: Tokens, ahead: number): boolean =>
  tokens.seesName(ahead) && !tokens.seesAny(AFTER_OPERAND, ahead);

/** Whether a keyword comes next that shows a value to be missing before it, as the AND of `a = AND b` does. */
export function seesKeywordForValue(tokens: Tokens): boolean {
  if (tokens.seesAny(BEFORE_BY)) return tokens.sees("BY", 1);
  const isKeyword = tokens.seesAny(["SELECT", "FROM", "WHERE", "HAVING", "AND", "OR", "WHEN", "THEN", "ELSE", "AS"]);
  const isCall = tokens.sees("(", 1) && tokens.seesAny(["AND", "OR", "WHEN"]);
  const isColumn = tokens.seesAny([...AFTER_OPERAND, "+", "-", "*"], 1) || seesClause(tokens, 1);
  return isKeyword && !isCall && !isColumn && seesOperand(tokens, 1);
}

export function seesPivot(tokens: Tokens, ahead = 0): boolean {
  if (tokens.sees("UNPIVOT", ahead)) return tokens.seesAny(["(", "INCLUDE", "EXCLUDE"], ahead + 1);
  return tokens.sees("PIVOT", ahead) && tokens.sees("(", ahead + 1);
}

/**
 * Whether a join or a pivot follows the VALUES at `ahead`. That makes the VALUES a table, and not the start of a query.
 * A join beyond a set operator or a pipe belongs to a later part of a query.
 */
function seesValuesAsTable(tokens: Tokens, ahead: number): boolean {
  let next = ahead + 1;
  while (!tokens.seesEnd(next) && !tokens.seesAny([")", "|>", ...SET_OPERATORS], next)) {
    const isName = tokens.seesAny(["AS", "."], next - 1);
    if (!isName && (tokens.sees("JOIN", next) || seesPivot(tokens, next))) return true;
    next = tokens.sees("(", next) ? tokens.pastParentheses(next) : next + 1;
  }
  return false;
}

function seesQueryKeyword(tokens: Tokens, ahead: number): boolean {
  if (tokens.sees("SELECT", ahead)) return !tokens.seesAny([",", ")"], ahead + 1);
  if (tokens.sees("VALUES", ahead)) return seesOperand(tokens, ahead + 1) && !seesValuesAsTable(tokens, ahead);
  if (tokens.sees("FROM", ahead) && tokens.sees("(", ahead + 1)) return true;
  return tokens.seesAny(["WITH", "TABLE", "FROM"], ahead) && seesTableName(tokens, ahead + 1);
}

/**
 * Whether a query starts at `ahead`. Parentheses do not tell: `(SELECT 1) UNION (SELECT 2)` is a query, `(SELECT 1) +
 * 2` an expression, and `(SELECT 1) a JOIN b` a join. What follows each closing parenthesis does.
 */
export function seesQuery(tokens: Tokens, ahead = 0): boolean {
  let inside = ahead;
  for (; tokens.sees("(", inside); inside++) {
    const after = tokens.pastParentheses(inside);
    if (!tokens.sees(")", after) && !tokens.seesEnd(after) && !seesClause(tokens, after)) return false;
  }
  return seesQueryKeyword(tokens, inside);
}

export const seesSubquery = (tokens: Tokens, ahead = 0): boolean =>
  tokens.sees("(", ahead) && seesQuery(tokens, ahead + 1);
