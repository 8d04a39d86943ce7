import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";

/** PostgreSQL's usual limit. */
const MAX_CONNECTIONS = 100;
/** The database's files are in memory too, so the usual 128 MB of buffers would only hold them twice. */
const START_PARAMETERS = [...PGlite.defaultStartParams, "-c", "shared_buffers=16MB"];

/** The files of a new database, as a gzipped tar. Starting from them takes a third of the time and half the memory. */
export async function emptyDatabase(): Promise<Blob> {
  const db = await PGlite.create({ startParams: START_PARAMETERS });
  const files = await db.dumpDataDir("gzip");
  await db.close();
  return files;
}

/** Starts PostgreSQL, compiled to WebAssembly, in this thread. Gives its address as HOST:PORT. */
export async function startServer(host: string, port: number, files?: Blob): Promise<string> {
  const db = await PGlite.create({ startParams: START_PARAMETERS, loadDataDir: files });
  const server = new PGLiteSocketServer({ db, host, port, maxConnections: MAX_CONNECTIONS });
  await server.start();
  return server.getServerConn();
}
