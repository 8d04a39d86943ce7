import type { FieldDef } from "pg";
import type { JdbcConnection, Statement } from "../../plan/jdbc.js";
import { messageOf, SparkError } from "../../values/errors.js";

const CONNECT_MILLISECONDS = 30_000;

export interface Reply {
  readonly fields: readonly FieldDef[];
  /** Every value as PostgreSQL's text. */
  readonly rows: readonly (readonly (string | null)[])[];
}

export interface Database {
  send(text: string, values?: Statement["values"]): Promise<Reply>;
  close(): Promise<void>;
}

/** A refused connection to a host with several addresses has its reasons inside it. */
const reasonOf = (error: unknown): string =>
  error instanceof AggregateError ? messageOf(error.errors[0]) : messageOf(error);

export async function connect({ secretUrl, place }: JdbcConnection): Promise<Database> {
  const { default: pg } = await import("pg");
  let client: InstanceType<typeof pg.Client>;
  try {
    client = new pg.Client({
      connectionString: secretUrl,
      connectionTimeoutMillis: CONNECT_MILLISECONDS,
      options: "-c DateStyle=ISO",
    });
    // A broken connection fails the next statement. Left unheard, it would end the process.
    client.on("error", () => undefined);
    await client.connect();
  } catch (error) {
    throw new SparkError("FAILED_JDBC.CONNECTION", `Cannot connect to PostgreSQL at ${place}: ${reasonOf(error)}.`);
  }
  return {
    async send(text, values = []) {
      // The extended protocol takes one statement only, whatever a query's text holds.
      const request = {
        text,
        values: [...values],
        rowMode: "array" as const,
        queryMode: "extended",
        types: { getTypeParser: () => String },
      };
      try {
        return await client.query(request);
      } catch (error) {
        throw new SparkError(
          "FAILED_JDBC.UNCLASSIFIED",
          `PostgreSQL at ${place} says: ${reasonOf(error)}. It was sent: ${text}`,
        );
      }
    },
    close: () => client.end(),
  };
}

export async function withDatabase<T>(connection: JdbcConnection, use: (database: Database) => Promise<T>): Promise<T> {
  const database = await connect(connection);
  try {
    return await use(database);
  } finally {
    await database.close();
  }
}
