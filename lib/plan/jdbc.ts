import type { Field, Value } from "../values/types.js";

export type SslMode = "disable" | "allow" | "prefer" | "require" | "verify-ca" | "verify-full";

export interface JdbcTls {
  readonly mode: SslMode;
  /** Whether the TLS handshake starts at once, without asking the server first. */
  readonly isDirect: boolean;
  /** Without one, a server's certificate must come from an authority that Node trusts. */
  readonly rootCertificateFile?: string;
  readonly certificateFile?: string;
  readonly keyFile?: string;
  readonly keyPassword?: string;
}

/** How to reach a database. A connection holds passwords, so only its `place` may be shown. */
export interface JdbcConnection {
  /** The host, port and database, for messages. */
  readonly place: string;
  readonly host: string;
  readonly port: number;
  readonly database: string;
  readonly user: string;
  readonly password?: string;
  readonly tls: JdbcTls;
  readonly applicationName: string;
  /** The parameter `options`, which the server reads as a command line. */
  readonly serverOptions: string;
  /** The server's settings that each transaction runs under, such as `search_path`. */
  readonly settings: Readonly<Record<string, string>>;
  readonly isReadOnly: boolean;
  /** Absent when any server will do. */
  readonly serverType?: "primary" | "secondary";
  /** The time allowed for logging in, and for each reply. Zero is no limit. */
  readonly connectMilliseconds: number;
  readonly replyMilliseconds: number;
}

export interface JdbcColumn extends Field {
  /** What is selected and compared: the quoted name, with a cast if the column is read as another type than its own. */
  readonly sql: string;
}

/** The rows of one partition. The first has no `from` and takes the nulls, and the last has no `to`. */
export interface JdbcStride {
  readonly column: JdbcColumn;
  readonly from?: Value;
  readonly to?: Value;
}

/** A partition is a stride of the partition column, or the rows that meet a condition in the user's own SQL. */
export type JdbcRange = JdbcStride | { readonly predicate: string };

/** A table or a subquery of a database, with its columns known. */
export interface JdbcTable {
  readonly connection: JdbcConnection;
  /** The table or the subquery, as the user wrote it. */
  readonly label: string;
  /** The SQL that goes after FROM. */
  readonly relation: string;
  /** What goes before SELECT, such as a WITH clause. It is empty or ends in white space. */
  readonly prefix: string;
  /** The user's SQL that each connection runs before its query. */
  readonly initStatement?: string;
  readonly fields: readonly JdbcColumn[];
  /** A range for each partition, or none when one task reads the whole table. */
  readonly ranges: readonly JdbcRange[];
  readonly fetchSize: number;
  readonly takesFilters: boolean;
}

export interface WrittenColumn extends Field {
  /** The table's type for a column of strings, when the strings are to be read as that type. */
  readonly castTo?: string;
}

export interface JdbcTarget {
  readonly connection: JdbcConnection;
  readonly relation: string;
  /** The rows' columns, under the names that the table has for them. */
  readonly fields: readonly WrittenColumn[];
  readonly batchSize: number;
  /** The level as SQL spells it. Absent for the server's default. */
  readonly isolationLevel?: string;
}
