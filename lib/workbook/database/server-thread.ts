// PostgreSQL compiled to WebAssembly, in a thread of its own so that its work does not hold up the driver.
import { parentPort } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";

/** PostgreSQL's usual limit. */
const MAX_CONNECTIONS = 100;

const server = new PGLiteSocketServer({
  db: await PGlite.create(),
  host: "127.0.0.1",
  port: 0,
  maxConnections: MAX_CONNECTIONS,
});
await server.start();
parentPort?.postMessage(server.getServerConn());
