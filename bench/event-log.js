// The time and memory that reading a large event log takes, beside the time that Spark's History Server needs to load
// it.
/* global fetch */
import { once } from "node:events";
import { mkdirSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { endProgram } from "../dist/workbook/processes.js";
import { provideSpark } from "../dist/workbook/spark/provide.js";
import { APPLICATION_ID, writeLog } from "./support/event-log.js";

const HOST = "127.0.0.1";
const MOST_BYTES = 500e6;
const MILLISECONDS_TO_START = 120_000;

const { values: options } = parseArgs({
  options: {
    megabytes: { type: "string", default: "1000" },
    queries: { type: "string", default: "1000" },
    "no-spark": { type: "boolean", default: false },
  },
});

/** A process of its own, so that the peak memory is the reader's. */
const READER = `
  import { peakBytes } from "./bench/support/peak-memory.js";
  import { readApplication } from "./dist/event-log/files.js";
  const { metrics } = await readApplication(process.argv[1]);
  console.log(JSON.stringify({ metrics, peakBytes: peakBytes() }));`;

/** The time includes starting Node. */
async function measureReader(path) {
  const { stdout, durationMs } = await execa(process.execPath, ["--input-type=module", "-e", READER, path]);
  return { ...JSON.parse(stdout), milliseconds: durationMs };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function answerOf(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  return response.json();
}

/** The time leaves out starting the JVM and listing the log. It is that of the first request, which replays the log. */
async function measureHistoryServer(folder) {
  const { home, javaHome } = await provideSpark(process.cwd());
  const port = await freePort();
  const settings = {
    "history.fs.logDirectory": pathToFileURL(folder),
    "history.ui.port": port,
    "ui.retainedStages": 1e6,
  };
  const env = {
    SPARK_HOME: home,
    SPARK_LOCAL_IP: HOST,
    SPARK_SCALA_VERSION: "2.13",
    SPARK_DAEMON_MEMORY: "4g",
    SPARK_HISTORY_OPTS: Object.entries(settings)
      .map(([name, value]) => `-Dspark.${name}=${value}`)
      .join(" "),
    ...(javaHome && { JAVA_HOME: javaHome }),
  };
  const command = join(home, "bin", process.platform === "win32" ? "spark-class.cmd" : "spark-class");
  const server = execa(command, ["org.apache.spark.deploy.history.HistoryServer"], { env, all: true, reject: false });
  let hasEnded = false;
  const ended = server.then(() => {
    hasEnded = true;
  });
  async function stop() {
    if (!hasEnded) await endProgram(server);
    await ended;
  }
  try {
    const applications = `http://${HOST}:${port}/api/v1/applications`;
    const deadline = Date.now() + MILLISECONDS_TO_START;
    while ((await answerOf(applications).catch(() => [])).length === 0) {
      if (hasEnded || Date.now() > deadline) {
        await stop();
        throw new Error(`The History Server did not list the log. It said:\n${(await server).all}`);
      }
      await setTimeout(500);
    }
    const start = performance.now();
    await answerOf(`${applications}/${APPLICATION_ID}/environment`);
    const milliseconds = performance.now() - start;
    return { milliseconds, stages: await answerOf(`${applications}/${APPLICATION_ID}/stages`) };
  } finally {
    await stop();
  }
}

function check(isMet, target) {
  console.log(`${isMet ? "met   " : "MISSED"} ${target}`);
  if (!isMet) process.exitCode = 1;
}

const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(1)} s`;
const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

const folder = resolve("out", "event-log-bench");
const path = join(folder, APPLICATION_ID);
mkdirSync(folder, { recursive: true });
try {
  const tasks = await writeLog(path, { bytes: 1e6 * Number(options.megabytes), queries: Number(options.queries) });
  console.log(`The log has ${megabytes(statSync(path).size)}, ${options.queries} queries and ${tasks} tasks.`);
  const ours = await measureReader(path);
  console.log(`Shufflebook: ${seconds(ours.milliseconds)}, and ${megabytes(ours.peakBytes)} at its peak.`);
  check(ours.metrics.numTasks === tasks, "every task is read");
  check(ours.peakBytes < MOST_BYTES, `under ${megabytes(MOST_BYTES)}`);
  if (!options["no-spark"]) {
    const { milliseconds, stages } = await measureHistoryServer(folder);
    const total = (name) => stages.reduce((sum, stage) => sum + stage[name], 0);
    console.log(`History Server: ${seconds(milliseconds)}.`);
    const isSame =
      total("numCompleteTasks") === tasks && total("shuffleWriteBytes") === ours.metrics.shuffleBytesWritten;
    check(isSame, "the same tasks and shuffle bytes as the History Server");
    check(ours.milliseconds < milliseconds, "faster than the History Server");
  }
} finally {
  rmSync(folder, { recursive: true });
}
