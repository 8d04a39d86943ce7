import type { Duplex } from "node:stream";
import type { ConnectionOptions } from "node:tls";
import type { Client } from "pg";
import type { JdbcConnection } from "../../../plan/jdbc.js";
import { cannotConnect, reasonOf } from "../connection-errors.js";
import { ENCRYPTED_ATTEMPTS } from "../tls.js";
import { tlsOptions } from "./tls-options.js";

// Opens the socket and logs in. This folder needs Node's sockets and TLS, so the rest of the engine reaches it only
// through `import()`.

/** The SQLSTATE of a server whose rules turn a connection away, perhaps only for being encrypted or for not being. */
const NOT_AUTHORIZED = "28000";
const NO_TLS_MESSAGE = "The server does not support SSL connections";

/**
 * The client library throws from inside its socket's listeners when it cannot read a message, such as a request for
 * Kerberos. That would end the process, so it is made a failure of the socket.
 */
function failOnThrow(socket: Duplex): void {
  const emit = socket.emit.bind(socket);
  socket.emit = (event: string | symbol, ...args: unknown[]): boolean => {
    try {
      return emit(event, ...args);
    } catch (error) {
      socket.destroy(error as Error);
      return true;
    }
  };
}

async function attempt(connection: JdbcConnection, ssl: ConnectionOptions | false): Promise<Client> {
  const { default: pg } = await import("pg");
  const { host, port, database, user, password } = connection;
  // The library fills whatever is empty here from variables such as PGHOST and PGOPTIONS. Only the password may be.
  const client = new pg.Client({
    host,
    port,
    database,
    user,
    password,
    ssl,
    sslnegotiation: ssl && connection.tls.isDirect ? "direct" : "postgres",
    options: connection.serverOptions || "-c DateStyle=ISO",
    application_name: connection.applicationName,
    connectionTimeoutMillis: connection.connectMilliseconds,
    query_timeout: connection.replyMilliseconds,
    ...(process.env.PGREPLICATION && { replication: "false" }),
  });
  // A broken connection fails the next statement. Without a listener, its error event would also end the process.
  client.on("error", () => undefined);
  failOnThrow(client.connection.stream);
  client.connection.on("sslconnect", () => failOnThrow(client.connection.stream));
  try {
    return await client.connect();
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
}

function adviceFor(reason: string): string {
  if (reason.includes("password must be")) return "the server wants a password. Give it as the option password";
  if (/self.signed|unable to (verify|get)/.test(reason))
    return `${reason}. Give the certificate of the server's authority as sslrootcert`;
  return reason;
}

export async function logIn(connection: JdbcConnection): Promise<Client> {
  const { tls } = connection;
  const reasons: string[] = [];
  const attempts = ENCRYPTED_ATTEMPTS[tls.mode];
  for (const isEncrypted of attempts) {
    const ssl = isEncrypted && tlsOptions(tls);
    try {
      return await attempt(connection, ssl);
    } catch (error) {
      const reason = reasonOf(error);
      const lacksTls = reason === NO_TLS_MESSAGE;
      if (!lacksTls) reasons.push(adviceFor(reason));
      else if (attempts.length === 1) reasons.push(`it has no TLS, which sslmode=${tls.mode} needs`);
      if (!lacksTls && (error as { code?: string }).code !== NOT_AUTHORIZED) break;
    }
  }
  throw cannotConnect(connection, [...new Set(reasons)].join("; "));
}
