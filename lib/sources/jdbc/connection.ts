import type { FieldDef, QueryArrayConfig } from "pg";
import type { JdbcConnection } from "../../plan/jdbc.js";
import { SparkError } from "../../values/errors.js";
import { reasonOf } from "./connection-errors.js";
import { type Statement } from "../../records/job.js";

export interface Reply {
  readonly fields: readonly FieldDef[];
  /** Every value as PostgreSQL's text. */
  readonly rows: readonly (readonly (string | null)[])[];
}

export interface Database {
  /** Sends one statement. The server refuses a text that holds more. */
  send(text: string, values?: Statement["values"]): Promise<Reply>;
  /** Sends any number of statements, in one message. */
  sendScript(text: string): Promise<unknown>;
  isInTransaction(): boolean;
  /** Closes the connection. The server rolls back whatever has not been committed. */
  close(): Promise<void>;
}

export async function connect(connection: JdbcConnection): Promise<Database> {
  const { logIn } = await import("./node/log-in.js");
  const client = await logIn(connection);
  // Once the connection has broken, the client says only that it cannot be used.
  let connectionError: unknown;
  client.on("error", (error) => {
    connectionError ??= error;
  });

  async function ask(request: QueryArrayConfig): Promise<Reply> {
    try {
      return await client.query(request);
    } catch (error) {
      const reason = reasonOf(connectionError ?? error);
      const advice = reason.endsWith("expression is of type text")
        ? " To have strings read as the column's type, add stringtype=unspecified to the url."
        : "";
      throw new SparkError(
        "FAILED_JDBC.UNCLASSIFIED",
        `PostgreSQL at ${connection.place} says: ${reason}.${advice} It was sent: ${request.text}`,
      );
    }
  }

  const asText = { rowMode: "array" as const, types: { getTypeParser: () => String } };
  return {
    send(text, values = []) {
      const request = { ...asText, text, values: [...values], queryMode: "extended" };
      return ask(request);
    },
    sendScript: (text) => ask({ ...asText, text }),
    isInTransaction: () => client.getTransactionStatus() === "T",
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
