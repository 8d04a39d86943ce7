import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePorts } from "../../../lib/workbook/kernel/connection.js";
import { findRoot } from "../../../lib/workbook/root.js";
import { provideSpark } from "../../../lib/workbook/spark/provide.js";
import { startServer } from "../../../lib/workbook/spark/server.js";

/** One real Spark for all the tests, which asks for a token. */
export default async function start({ provide }) {
  const spark = await provideSpark(findRoot());
  const folder = mkdtempSync(join(tmpdir(), "shufflebook-spark-"));
  const [[port], token] = [await freePorts(1), randomUUID()];
  const settings = {
    "spark.connect.authenticate.token": token,
    "spark.ui.retainedJobs": 60,
    "spark.ui.retainedStages": 120,
    "spark.sql.ui.retainedExecutions": 20,
    // The queries are tiny, and the optimizing compiler would spend longer on them than it saves.
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseParallelGC",
  };
  const server = await startServer(spark, { port, folder, settings });
  provide("server", { url: `${server.url}/;token=${token}`, ui: server.ui, port, token, ...spark });
  return async () => {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  };
}
