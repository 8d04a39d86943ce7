import { sameName } from "../../values/types.js";
import type { Database } from "./connection.js";
import { refuse } from "./refuse.js";

// Names, and the user's own SQL, as they go into a statement.

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Adds a line end to the user's SQL if needed, so that a `--` comment at its end cannot swallow what follows. */
export const closingComment = (sql: string): string => (sql.includes("--") ? `${sql}\n` : sql);

const NAME = String.raw`("(?:[^"]|"")+"|[\p{L}_][\p{L}\p{N}_$]*)`;

/** As in PostgreSQL, a name without quotes is in lower case. */
function unquoted(name: string): string {
  if (name.startsWith('"')) return name.slice(1, -1).replaceAll('""', '"');
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

export function namePartsOf(table: string): string[] {
  const parts = new RegExp(String.raw`^(?:${NAME}\.)?${NAME}$`, "u").exec(table)?.slice(1).filter(Boolean);
  if (parts) return parts.map(unquoted);
  return refuse(
    `The JDBC option dbtable must be a table's name, or a query in brackets with an alias, such as "(SELECT ...) q". It is: ${table}`,
  );
}

export const schemasIn = (searchPath: string): string[] =>
  (searchPath.match(/"(?:[^"]|"")+"|[^\s,]+/g) ?? []).map(unquoted);

/** The column of exactly that name, or else one that differs only in case. */
export function findColumn<T extends { readonly name: string }>(columns: readonly T[], name: string): T | undefined {
  return columns.find((column) => column.name === name) ?? columns.find((column) => sameName(column.name, name));
}

/**
 * Describes the first name that the server would cut short, which it does with no error. The server is asked, since
 * its limit counts bytes in the database's own encoding.
 */
export async function describeCutName({ send }: Database, names: readonly string[]): Promise<string | undefined> {
  const { rows } = await send(
    `SELECT whole, whole::name, current_setting('max_identifier_length')
FROM unnest($1::text[]) AS whole WHERE whole::name::text <> whole`,
    [names],
  );
  if (rows.length === 0) return undefined;
  const [whole, cut, limit] = rows[0];
  return `The name \`${whole}\` is longer than PostgreSQL's limit of ${limit} bytes, and stands for \`${cut}\` there`;
}
