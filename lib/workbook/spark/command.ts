import { once } from "node:events";
import { WorkbookError } from "../errors.js";
import { onStop } from "../processes.js";
import { withProgress } from "../progress.js";
import { fromRoot, statePath } from "../root.js";
import { provideSpark } from "./provide.js";
import { startServer } from "./server.js";

const MOST_EXECUTORS = 16;

/** Runs a Spark Connect server until it is asked to stop. */
export async function sparkCommand(
  root: string,
  { port, executors }: { port: number; executors?: number },
): Promise<void> {
  if (port < 1 || port > 65535) throw new WorkbookError(`--port must be from 1 to 65535, not ${port}.`);
  if (executors !== undefined && (executors < 1 || executors > MOST_EXECUTORS))
    throw new WorkbookError(`--executors must be from 1 to ${MOST_EXECUTORS}, not ${executors}.`);
  const spark = await provideSpark(root);
  const stopping = new AbortController();
  const stopListening = onStop(() => stopping.abort());
  try {
    // Without a metastore, Spark would forget its tables when it stops, and then trip over their folders.
    const settings = { "spark.sql.catalogImplementation": "hive" };
    const options = { port, executors, settings, folder: statePath(root, `spark-${port}`), signal: stopping.signal };
    const server = await withProgress("Starting Spark", () => startServer(spark, options));
    const stopped = stopping.signal.aborted ? Promise.resolve() : once(stopping.signal, "abort");
    console.log(`Spark Connect is at ${server.url}`);
    if (server.ui) console.log(`The Spark UI is at ${server.ui}`);
    console.log(`Its log is ${fromRoot(root, server.log)}. Ctrl-C stops it.`);
    await Promise.race([server.exited, stopped]);
    await server.stop();
    if (!stopping.signal.aborted) throw new WorkbookError(`Spark has exited. See ${server.log}.`);
  } finally {
    stopListening();
  }
}
