// The script of the embedded database's worker.
import "../../platform/browser/shims/node-globals.js";
import { startServer } from "../../workbook/database/server.js";

const POSTGRESQL_PORT = 5432;

// All the tabs of a site hear each other's channels, so each database has a host name of its own.
const host = `embedded-${crypto.randomUUID().slice(0, 8)}.invalid`;
startServer(host, POSTGRESQL_PORT).then((address) => postMessage(address), reportError);
