import type { JoinType } from "../join.js";
import { queryOf, type Query } from "../query.js";
import type { CallSyntax, Syntax } from "../syntax.js";
import { readArguments } from "./calls.js";
import { seesClause, seesOperand, seesPivot, seesSubquery } from "./lookahead.js";
import { readNameList, readTableAlias, readTableName, seesBareAlias, withAlias } from "./names.js";
import { fieldsOfRow } from "./operands.js";
import type { Parser } from "./parser.js";
import { readPivotOrUnpivot } from "./pivots.js";
import { readSample } from "./samples.js";
import type { Tokens } from "./tokens.js";
import { unboundTable } from "./unbound-table.js";

// The FROM clause: tables, subqueries, VALUES and table functions, and the joins between them.

/** Spark's name for a subquery in FROM that was given none. It hides the aliases inside the subquery. */
const UNNAMED_SUBQUERY = { name: "__auto_generated_subquery_name" };

const JOIN_TYPES: readonly (readonly [readonly string[], JoinType])[] = [
  [["LEFT", "SEMI"], "LeftSemi"],
  [["LEFT", "ANTI"], "LeftAnti"],
  [["LEFT", "OUTER"], "LeftOuter"],
  [["RIGHT", "OUTER"], "RightOuter"],
  [["FULL", "OUTER"], "FullOuter"],
  [["LEFT"], "LeftOuter"],
  [["RIGHT"], "RightOuter"],
  [["FULL"], "FullOuter"],
  [["SEMI"], "LeftSemi"],
  [["ANTI"], "LeftAnti"],
  [["CROSS"], "Cross"],
  [["INNER"], "Inner"],
];
const JOIN_STARTS = ["JOIN", "NATURAL", ...JOIN_TYPES.map(([[first]]) => first)];
const LATERAL_TYPES: readonly JoinType[] = ["Inner", "Cross", "LeftOuter"];

/** Reads a table's name, and gives what it stands for. A WITH hides any view or table of the same name. */
export function readNamedRelation(parser: Parser): Query {
  const { position } = parser.tokens.peek();
  const parts = readTableName(parser);
  const common = parts.length === 1 ? parser.commonTables.get(parts[0].toLowerCase()) : undefined;
  if (common === "recursive") return parser.tokens.lacks("A recursive WITH", position);
  return common ?? unboundTable(parts);
}

/** Reads `VALUES (1, 'a'), (2, 'b') AS t(id, name)`. */
export function readValues(parser: Parser): Query {
  const { tokens } = parser;
  tokens.expect("VALUES");
  const rows = tokens.list(() => fieldsOfRow(parser.expression()));
  return withAlias(queryOf({ kind: "values", rows }), readTableAlias(tokens));
}

function readFunction(parser: Parser): CallSyntax {
  const name = parser.tokens.name().toLowerCase();
  return { kind: "call", name, args: parser.tokens.inParentheses(() => readArguments(name, parser)) };
}

function refuseLackingSuffix(tokens: Tokens): void {
  const ahead = tokens.sees("FOR") ? 1 : 0;
  const isVersion = tokens.seesAny(["VERSION", "SYSTEM_VERSION", "TIMESTAMP", "SYSTEM_TIME"], ahead);
  if (isVersion && tokens.sees("AS", ahead + 1) && tokens.sees("OF", ahead + 2)) tokens.lacks("Time travel");
  if (tokens.seesAll("WITH", "(")) tokens.lacks("WITH (...) after a table");
}

/** Reads one side of a join. */
function readTable(parser: Parser): Query {
  const { tokens } = parser;
  if (tokens.sees("VALUES") && seesOperand(tokens, 1) && !seesClause(tokens, 1)) return readValues(parser);
  if (tokens.sees("STREAM") && tokens.sees("(", 1)) tokens.lacks("STREAM");
  if (tokens.seesName() && tokens.sees("(", 1) && !tokens.sees("IDENTIFIER"))
    return withAlias(queryOf({ kind: "tableFunction", call: readFunction(parser) }), readTableAlias(tokens));
  if (!tokens.sees("(")) {
    const table = readNamedRelation(parser);
    refuseLackingSuffix(tokens);
    const sampled = readSample(parser);
    return sampled(withAlias(table, readTableAlias(tokens)));
  }
  const isSubquery = seesSubquery(tokens);
  const inside = tokens.inParentheses(isSubquery ? parser.query : () => tokens.nested(() => readRelation(parser)));
  const sampled = readSample(parser);
  return withAlias(sampled(inside), readTableAlias(tokens) ?? (isSubquery ? UNNAMED_SUBQUERY : undefined));
}

function acceptLateral(tokens: Tokens): boolean {
  if (tokens.sees("VIEW", 1) || !tokens.accept("LATERAL")) return false;
  if (seesSubquery(tokens) || (tokens.seesName() && tokens.sees("(", 1))) return true;
  const problem = "LATERAL goes before a subquery or a table function";
  return tokens.fail(problem, undefined, "INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC");
}

function readJoinCriteria(parser: Parser): Syntax | string[] | undefined {
  if (parser.tokens.accept("ON")) return parser.expression();
  return parser.tokens.accept("USING") ? readNameList(parser.tokens) : undefined;
}

function readJoin(left: Query, parser: Parser): Query {
  const { tokens } = parser;
  const { position } = tokens.peek();
  const isNatural = tokens.accept("NATURAL");
  const type = JOIN_TYPES.find(([words]) => tokens.accept(...words))?.[1] ?? "Inner";
  tokens.expect("JOIN");
  const isLateral = acceptLateral(tokens);
  const children = [left, readTable(parser)];
  const on = isNatural ? undefined : readJoinCriteria(parser);

  if (isNatural && (isLateral || type === "Cross"))
    tokens.fail(`a NATURAL join cannot be ${isLateral ? "LATERAL" : "CROSS"}`, position, "INCOMPATIBLE_JOIN_TYPES");
  if (isLateral && Array.isArray(on))
    tokens.fail("a LATERAL join takes ON, and not USING", position, "UNSUPPORTED_FEATURE.LATERAL_JOIN_USING");
  if (isLateral && !LATERAL_TYPES.includes(type))
    tokens.fail("a LATERAL join can be INNER, CROSS or LEFT OUTER", position, "INVALID_LATERAL_JOIN_TYPE");
  return queryOf({ kind: "join", children, type, on, isNatural, isLateral });
}

/**
 * Reads a table and the joins after it. `before` is what stood before a comma. As in Spark, a comma binds as tightly as
 * JOIN does, so `a, b JOIN c` joins a and b first.
 */
function readRelation(parser: Parser, before?: Query): Query {
  const { tokens } = parser;
  const isLateral = acceptLateral(tokens);
  const first = readTable(parser);
  let relation = before ? queryOf({ kind: "join", children: [before, first], type: "Inner", isLateral }) : first;
  for (;;) {
    if (tokens.seesAny(JOIN_STARTS)) relation = readJoin(relation, parser);
    else if (seesPivot(tokens)) relation = readPivotOrUnpivot(relation, parser);
    else return relation;
  }
}

/** Reads any number of `LATERAL VIEW OUTER explode(x) t AS a, b`. */
export function readLateralViews(relation: Query, parser: Parser): Query {
  const { tokens } = parser;
  let child = relation;
  while (tokens.accept("LATERAL", "VIEW")) {
    const outer = tokens.accept("OUTER");
    const generator = readFunction(parser);
    // In `explode(x) AS a`, Spark takes AS for the name of the table.
    const qualifier = tokens.name();
    const names = tokens.accept("AS") || seesBareAlias(tokens) ? tokens.list(() => tokens.name()) : [];
    child = queryOf({ kind: "lateralView", generator, outer, qualifier, names, child });
    if (seesPivot(tokens)) {
      const condition = `NOT_ALLOWED_IN_FROM.LATERAL_WITH_${tokens.peek().keyword}`;
      tokens.fail("this cannot follow a LATERAL VIEW. Put that in a subquery", undefined, condition);
    }
  }
  return child;
}

/** Reads what follows FROM. */
export function readFrom(parser: Parser): Query {
  let relation = readRelation(parser);
  while (parser.tokens.accept(",")) relation = readRelation(parser, relation);
  return readLateralViews(relation, parser);
}
