import type { Options } from "../../plan/query.js";
import { refuse } from "./refuse.js";

// Parses a JDBC URL. No error here repeats any of the URL, since a misplaced password may be in any part of it.

/** Parameters under their names in lower case. The host, port and database are `pghost`, `pgport` and `pgdbname`. */
export interface JdbcUrl {
  /** The user and the password before an @. Options override them. */
  readonly login: Options;
  /** The address and all that follows the ?, in order. As in PostgreSQL's JDBC driver, they override options. */
  readonly parameters: Options;
}

const URL_PARTS = new RegExp(
  String.raw`^postgres(?:ql)?://(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?` +
    String.raw`(?<address>[^/?@;&=]*)(?:/(?<database>[^/?@;&=]*))?(?:\?(?<query>.*))?$`,
  "s",
);
const ADDRESS = /^(?:\[(?<ipv6>[^\]]+)\]|(?<host>[^:]*))(?::(?<port>\d*))?$/;

const ADDRESS_PARAMETERS = new Map(Object.entries({ host: "pghost", port: "pgport", dbname: "pgdbname" }));

/** The URL as other PostgreSQL clients take it. */
export function withoutJdbcPrefix(url: string): string {
  return url
    .trim()
    .replace(/^jdbc:/, "")
    .replace(/^postgresql:(?!\/\/)\/?/, "postgresql://localhost/");
}

function refuseShape(): never {
  refuse(
    "The JDBC option url must be like jdbc:postgresql://host:5432/database?name=value&name=value. Only PostgreSQL can be used here, and special characters in it must be escaped.",
  );
}

/** Unlike `decodeURIComponent`, this accepts a % that starts no escape, as a password may well have. */
function percentDecoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
}

function decodedParts(parts: Record<string, string | undefined>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(parts).flatMap(([name, text]) => (text ? [[name, percentDecoded(text)]] : [])),
  );
}

export function parseUrl(url: string): JdbcUrl {
  const { user, password, address, database, query } = URL_PARTS.exec(withoutJdbcPrefix(url))?.groups ?? refuseShape();
  if (address.includes(",")) refuse("The JDBC url names several hosts, and only one can be used here.");
  const { ipv6, host, port } = ADDRESS.exec(address)?.groups ?? refuseShape();
  const parameters = decodedParts({ pghost: ipv6 ?? host, pgport: port, pgdbname: database });
  for (const [written, value] of new URLSearchParams(query)) {
    const name = written.toLowerCase();
    // A ? in a password before an @, or another sign in place of an &, would put the password where messages show it.
    if (name.includes("@") || (!name.endsWith("password") && /password=/i.test(value))) refuseShape();
    parameters[ADDRESS_PARAMETERS.get(name) ?? name] = value;
  }
  return { login: decodedParts({ user, password }), parameters };
}
