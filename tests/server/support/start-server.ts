import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePorts } from "../../../lib/workbook/kernel/connection.js";
import { findRoot } from "../../../lib/workbook/root.js";
import { provideSpark } from "../../../lib/workbook/spark/provide.js";
import { startServer } from "../../../lib/workbook/spark/server.js";

/** For a server that lives for minutes and runs only tiny queries. */
const JVM_OPTIONS = [
  // The optimizing compiler would spend longer on the queries than it saves.
  "-XX:TieredStopAtLevel=1",
  "-XX:ReservedCodeCacheSize=256m",
  // With a large heap from the start, one thread can collect the garbage, and seldom has to.
  "-XX:+UseSerialGC",
  "-Xms2g",
  "-XX:MetaspaceSize=512m",
];

/** One real Spark for all the tests, which asks for a token. */
export default async function start({ provide }) {
  const spark = await provideSpark(findRoot());
  const folder = mkdtempSync(join(tmpdir(), "shufflebook-spark-"));
  const [port, uiPort] = await freePorts(2);
  const token = randomUUID();
  const settings = {
    "spark.connect.authenticate.token": token,
    "spark.ui.retainedJobs": 60,
    "spark.ui.retainedStages": 120,
    "spark.sql.ui.retainedExecutions": 20,
    // At this level the log does not tell the port of the Spark UI, so that is chosen here.
    "spark.log.level": "WARN",
    "spark.ui.port": uiPort,
    // Each sort and aggregate of each task allocates and zeroes a page, which by default has tens of megabytes.
    "spark.buffer.pageSize": "1m",
    // Spark leaves Parquet's vectored reads out of a task's bytes read, which tests compare.
    "spark.hadoop.parquet.hadoop.vectored.io.enabled": false,
    "spark.driver.extraJavaOptions": JVM_OPTIONS.join(" "),
  };
  const server = await startServer(spark, { port, folder, settings });
  provide("server", { url: `${server.url}/;token=${token}`, ui: `http://127.0.0.1:${uiPort}`, port, token, ...spark });
  return async () => {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  };
}
