import { queryOf, type Query } from "../query.js";
import type { Syntax } from "../syntax.js";
import { seesClause, seesPivot, standsAlone } from "./lookahead.js";
import type { Parser } from "./parser.js";
import { Tokens } from "./tokens.js";

// Names of tables, and aliases.

/** The only words that Spark never takes for a table's alias. */
const JOIN_WORDS = "ANTI CROSS EXCEPT FULL INNER INTERSECT JOIN LATERAL LEFT MINUS NATURAL ON RIGHT SEMI UNION USING";
const NEVER_TABLE_ALIASES = JOIN_WORDS.split(" ");

/** Reads a name in a place where a minus after it cannot be a subtraction. */
export function readName(tokens: Tokens): string {
  const { position } = tokens.peek();
  const name = tokens.name();
  if (!tokens.sees("-") || !tokens.seesName(1)) return name;
  return tokens.fail("a name with a - needs backticks, as in `plate-type`", position, "INVALID_IDENTIFIER");
}

export function readDottedName(tokens: Tokens): string[] {
  const parts = [readName(tokens)];
  while (tokens.accept(".")) parts.push(readName(tokens));
  return parts;
}

export const readNameList = (tokens: Tokens): string[] => tokens.listInParentheses(() => readName(tokens));

/** The parts of a name such as "default.`tickets`". */
export function parseDottedName(text: string): string[] {
  const tokens = new Tokens(text);
  const parts = readDottedName(tokens);
  tokens.expectEnd();
  return parts;
}

function constantText(syntax: Syntax): string | undefined {
  if (syntax.kind === "literal") return syntax.type === "string" ? ((syntax.value as string) ?? undefined) : undefined;
  if (syntax.kind !== "call" || syntax.name !== "concat") return undefined;
  const pieces = syntax.args.map(constantText);
  return pieces.includes(undefined) ? undefined : pieces.join("");
}

/** Reads `IDENTIFIER(:name)`, if it comes next. Its string can only ever be a name, and never more SQL. */
export function readIdentifierClause(parser: Parser): string[] | undefined {
  const { tokens } = parser;
  if (!tokens.accept("IDENTIFIER", "(")) return undefined;
  const { position } = tokens.peek();
  const text = constantText(parser.expression());
  tokens.expect(")");
  if (text !== undefined) return parseDottedName(text);
  const problem = "IDENTIFIER() takes strings and parameters that are strings, with || between them";
  return tokens.fail(problem, position, "NOT_A_CONSTANT_STRING.NOT_CONSTANT");
}

export function readTableName(parser: Parser): string[] {
  if (!parser.tokens.seesName()) parser.tokens.expected("a table's name");
  return readIdentifierClause(parser) ?? readDottedName(parser.tokens);
}

/** Whether the next word is an alias that has no AS before it. */
export function seesBareAlias(tokens: Tokens): boolean {
  if (!tokens.seesName() || seesClause(tokens)) return false;
  // PIVOT has FOR after its aggregates, and a query that opens with FROM has SELECT after its tables.
  return !tokens.seesAny(["FOR", "SELECT", "INSERT"]) || standsAlone(tokens);
}

/** Reads the alias of an expression, if it has one. A generator may have a list of them. */
export function readAliasOf(child: Syntax, { tokens }: Parser): Syntax {
  const hasKeyword = tokens.accept("AS");
  if (tokens.sees("(") && (hasKeyword || child.kind === "call")) {
    const [name, ...more] = readNameList(tokens);
    return more.length > 0 ? { kind: "alias", child, name, more } : { kind: "alias", child, name };
  }
  return hasKeyword || seesBareAlias(tokens) ? { kind: "alias", child, name: readName(tokens) } : child;
}

export function aliased(child: Query, name: string, columns?: readonly string[]): Query {
  return queryOf({ kind: "alias", name, child: columns ? queryOf({ kind: "toDF", names: columns, child }) : child });
}

export interface TableAlias {
  readonly name: string;
  readonly columns?: readonly string[];
}

/** Reads `AS t (a, b)`, if it comes next. */
export function readTableAlias(tokens: Tokens): TableAlias | undefined {
  const hasKeyword = tokens.accept("AS");
  const isJoinWord = tokens.seesAny(NEVER_TABLE_ALIASES);
  if (hasKeyword && isJoinWord) tokens.expected("an alias that is not a keyword of joins");
  if (!hasKeyword && (isJoinWord || !seesBareAlias(tokens) || seesPivot(tokens))) return undefined;
  if (!hasKeyword && tokens.seesAll("TABLESAMPLE", "(")) tokens.fail("TABLESAMPLE goes right after a table's name");
  const name = tokens.name();
  return { name, columns: tokens.sees("(") ? readNameList(tokens) : undefined };
}

export const withAlias = (child: Query, alias?: TableAlias): Query =>
  alias ? aliased(child, alias.name, alias.columns) : child;
