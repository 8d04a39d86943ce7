// The embedded database has a thread of its own, so that its work does not hold up the driver.
import { parentPort } from "node:worker_threads";
import { startServer } from "./server.js";

const ANY_FREE_PORT = 0;

parentPort?.postMessage(await startServer("127.0.0.1", ANY_FREE_PORT));
