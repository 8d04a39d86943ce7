import type { JdbcConnection } from "../../plan/jdbc.js";
import type { Options } from "../../plan/query.js";
import { SparkError } from "../../values/errors.js";
import { OptionReader, warnOfUnknownOptions } from "../options.js";

const OPTION_NAMES =
  "url dbtable query user password driver fetchsize batchsize partitionColumn lowerBound upperBound numPartitions pushDownPredicate truncate".split(
    " ",
  );

export interface JdbcOptions {
  readonly connection: JdbcConnection;
  readonly label: string;
  /** The schema, if one is named, and the table. Absent for a subquery. */
  readonly nameParts?: readonly string[];
  readonly relation: string;
  readonly numPartitions?: number;
  readonly split?: { readonly column: string; readonly lowerBound: string; readonly upperBound: string };
  readonly fetchSize: number;
  readonly batchSize: number;
  readonly takesFilters: boolean;
  readonly truncates: boolean;
}

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

function refuse(problem: string): never {
  throw new SparkError("INVALID_OPTION_VALUE", problem);
}

/** No complaint repeats the URL, which may hold a password. */
export function connectionOf({ url: given = "", user, password }: Options): JdbcConnection {
  const text = given.replace(/^jdbc:/, "").replace(/^postgresql:(?!\/)/, "postgresql://localhost/");
  if (!/^postgres(ql)?:\/\//.test(text) || !URL.canParse(text))
    refuse(
      "The JDBC option url must be like jdbc:postgresql://host:5432/database. Only PostgreSQL can be used here, and special characters in it must be escaped.",
    );
  const url = new URL(text);
  if (user !== undefined) url.searchParams.set("user", user);
  if (password !== undefined) url.searchParams.set("password", password);
  return { secretUrl: url.href, place: `${url.host}${url.pathname}` };
}

const NAME = String.raw`("(?:[^"]|"")+"|[\p{L}_][\p{L}\p{N}_$]*)`;

/** As in PostgreSQL, a name without quotes is in lower case. */
function namePartsOf(table: string): string[] {
  const parts = new RegExp(String.raw`^(?:${NAME}\.)?${NAME}$`, "u").exec(table)?.slice(1).filter(Boolean);
  if (parts)
    return parts.map((part) =>
      part.startsWith('"')
        ? part.slice(1, -1).replaceAll('""', '"')
        : part.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
    );
  return refuse(
    `The JDBC option dbtable must be a table's name, or a query in brackets with an alias, such as "(SELECT ...) q". It is: ${table}`,
  );
}

function relationOf({ dbtable, query }: Options): Pick<JdbcOptions, "label" | "nameParts" | "relation"> {
  if ((dbtable === undefined) === (query === undefined)) refuse("Give one of the JDBC options dbtable and query.");
  // The line end keeps a comment at the end of a query from swallowing what follows.
  if (query !== undefined) {
    const text = query.trim().replace(/;$/, "");
    return {
      label: `(${text}) SPARK_GEN_SUBQ_0`,
      relation: `(${text}${text.includes("--") ? "\n" : ""}) SPARK_GEN_SUBQ_0`,
    };
  }
  const label = dbtable.trim();
  if (label.startsWith("(")) return { label, relation: label.includes("--") ? `${label}\n` : label };
  const nameParts = namePartsOf(label);
  return { label, nameParts, relation: nameParts.map(quoted).join(".") };
}

export function jdbcOptions(options: Options, purpose: "read" | "write"): JdbcOptions {
  const reader = new OptionReader("JDBC", options);
  const atLeast = (name: string, least: number, fallback: number): number =>
    reader.wholeNumber(name, fallback) >= least
      ? reader.wholeNumber(name, fallback)
      : reader.invalid(name, reader.text(name) ?? "", `${least} or more`);
  const { partitioncolumn: column, lowerbound: lowerBound, upperbound: upperBound, numpartitions } = options;
  const given = [column, lowerBound, upperBound].filter((value) => value !== undefined);
  if (purpose === "read" && given.length > 0 && (given.length < 3 || numpartitions === undefined))
    refuse("Give all or none of the JDBC options partitionColumn, lowerBound, upperBound and numPartitions.");
  if (column !== undefined && options.query !== undefined)
    refuse(
      'The JDBC option partitionColumn cannot go with query. Put the query in dbtable instead, as "(SELECT ...) q".',
    );
  const relation = relationOf(options);
  if (purpose === "write" && !relation.nameParts) refuse("To write, the JDBC option dbtable must be a table's name.");
  return {
    connection: connectionOf(options),
    ...relation,
    numPartitions: numpartitions === undefined ? undefined : atLeast("numPartitions", 1, 1),
    split: given.length === 3 ? { column, lowerBound, upperBound } : undefined,
    fetchSize: atLeast("fetchsize", 0, 0),
    batchSize: atLeast("batchsize", 1, 1000),
    takesFilters: reader.flag("pushDownPredicate", true),
    truncates: reader.flag("truncate"),
  };
}

export function checkJdbcOptions(options: Options, purpose: "read" | "write"): void {
  warnOfUnknownOptions("JDBC", OPTION_NAMES, options);
  jdbcOptions(options, purpose);
}
