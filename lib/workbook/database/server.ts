import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";

/** PostgreSQL's usual limit. */
const MAX_CONNECTIONS = 100;

/** Starts PostgreSQL, compiled to WebAssembly, in this thread. Gives its address as HOST:PORT. */
export async function startServer(host: string, port: number): Promise<string> {
  const server = new PGLiteSocketServer({ db: await PGlite.create(), host, port, maxConnections: MAX_CONNECTIONS });
  await server.start();
  return server.getServerConn();
}
