// The script of the embedded database's worker.
import "../../platform/browser/shims/node-globals.js";
import { lineToStarter } from "../../platform/browser/siblings.js";
import { startServer } from "../../workbook/database/server.js";

const POSTGRESQL_PORT = 5432;

async function start(): Promise<void> {
  const line = await lineToStarter();
  const response = await fetch(new URL("empty-database.data", import.meta.url));
  if (!response.ok) throw new Error("its files could not be downloaded");
  // All the tabs of a site hear each other's channels, so each database has a host name of its own.
  const host = `embedded-${crypto.randomUUID().slice(0, 8)}.invalid`;
  const files = new Blob([await response.blob()], { type: "application/gzip" });
  line.send(await startServer(host, POSTGRESQL_PORT, files));
}

start().catch(reportError);
