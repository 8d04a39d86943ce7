import { host } from "#platform";
import { connectionOf } from "../../sources/jdbc/options.js";
import { withoutJdbcPrefix } from "../../sources/jdbc/url.js";
import { startEmbedded, type EmbeddedServer } from "./embedded.js";

export interface Database {
  /** The address to give to `spark.read.jdbc`. The address may hold a password, so pass it on and do not print it. */
  readonly url: string;
  /** Whether this is the embedded database, which keeps nothing and runs one statement at a time. */
  readonly isEmbedded: boolean;
  /** Ends the embedded database, whose tables go with it. A database of your own keeps running. */
  stop(): Promise<void>;
}

function databaseAt(url: string, server?: EmbeddedServer): Database {
  const { place } = connectionOf({ url });
  const database = {
    url: withoutJdbcPrefix(url),
    isEmbedded: !!server,
    async stop() {
      await server?.stop();
    },
  };
  // A cell that ends with the database prints it, which must not show the password.
  return Object.assign(database, { [Symbol.for("nodejs.util.inspect.custom")]: () => `PostgreSQL at ${place}` });
}

/**
 * The PostgreSQL at `url` or at `SHUFFLEBOOK_POSTGRES_URL`. With neither, it starts an embedded one that only this
 * machine can reach.
 */
export async function startDatabase(url = host.variable("SHUFFLEBOOK_POSTGRES_URL")): Promise<Database> {
  if (url) return databaseAt(url);
  const server = await startEmbedded();
  return databaseAt(`postgresql://postgres@${server.address}/postgres`, server);
}
