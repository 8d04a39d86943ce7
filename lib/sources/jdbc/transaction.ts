import type { JdbcConnection } from "../../plan/jdbc.js";
import { withDatabase, type Database } from "./connection.js";
import { cannotConnect } from "./connection-errors.js";
import { refuse } from "./refuse.js";

// Every statement runs in a transaction that makes its own settings. Settings made for a whole session would not do:
// behind a connection pool, and in the embedded database, connections share their sessions.

/** How values are spelled in both directions. Neither the server's defaults nor the user may change these. */
const SPELLING_SETTINGS = {
  client_encoding: "UTF8",
  datestyle: "ISO",
  extra_float_digits: "3",
  bytea_output: "hex",
  array_nulls: "on",
};

/** pgJDBC gives a session the time zone of its client, which here is always UTC. */
const FIXED_SETTINGS = { ...SPELLING_SETTINGS, timezone: "UTC" };

const setLocally = (settings: Readonly<Record<string, string>>): string =>
  Object.entries(settings)
    .map(([name, value]) => `SET LOCAL ${name} = '${value}'`)
    .join("; ");

/** A few settings can be made only while connecting, and `options` has made those. */
const APPLY_SETTINGS = `SELECT set_config(given.name, given.value, true)
FROM unnest($1::text[], $2::text[]) AS given (name, value)
WHERE given.name NOT IN (SELECT lower(name) FROM pg_settings WHERE context LIKE '%backend')`;

async function requireServerType({ send }: Database, connection: JdbcConnection): Promise<void> {
  const { rows } = await send("SELECT CASE WHEN pg_is_in_recovery() THEN 'secondary' ELSE 'primary' END");
  const actual = rows[0][0];
  if (actual !== connection.serverType)
    throw cannotConnect(connection, `it is a ${actual}, and targetServerType asks for a ${connection.serverType}`);
}

export async function begin(database: Database, connection: JdbcConnection, isolationLevel?: string): Promise<void> {
  const isolation = isolationLevel ? ` ISOLATION LEVEL ${isolationLevel}` : "";
  const access = connection.isReadOnly ? " READ ONLY" : "";
  await database.sendScript(`BEGIN${isolation}${access}; ${setLocally(FIXED_SETTINGS)}`);
  const names = Object.keys(connection.settings).filter((name) => !Object.hasOwn(FIXED_SETTINGS, name));
  if (names.length > 0) await database.send(APPLY_SETTINGS, [names, names.map((name) => connection.settings[name])]);
  if (connection.serverType) await requireServerType(database, connection);
}

/**
 * Runs the user's `sessionInitStatement`. It may change the time zone, as in Spark, since values carry their offsets.
 */
export async function initializeSession(database: Database, statement: string): Promise<void> {
  await database.sendScript(statement);
  if (!database.isInTransaction())
    refuse(
      "The JDBC option sessionInitStatement runs inside the read's transaction. Leave out its COMMIT or ROLLBACK.",
    );
  await database.sendScript(setLocally(SPELLING_SETTINGS));
}

/** Undoes what a `sessionInitStatement` may have left in a session that others share. */
export async function resetSession({ sendScript }: Database): Promise<void> {
  await sendScript("RESET ROLE; RESET ALL; DISCARD TEMP");
}

/** Connects for one transaction, and commits it unless `use` fails. */
export function withTransaction<T>(connection: JdbcConnection, use: (database: Database) => Promise<T>): Promise<T> {
  return withDatabase(connection, async (database) => {
    await begin(database, connection);
    const result = await use(database);
    await database.send("COMMIT");
    return result;
  });
}
