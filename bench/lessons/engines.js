// The three ways to time a comparison: on our engine, on a Spark Connect server, and in classic PySpark.
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { execa, execaNode } from "execa";
import { startDatabase } from "shufflebook";
import { globSync } from "tinyglobby";
import { freePorts } from "../../dist/workbook/kernel/connection.js";
import { startServer } from "../../dist/workbook/spark/server.js";

const LESSON_TIMEOUT_MILLISECONDS = 600_000;
const MEBIBYTE = 2 ** 20;
/** Spark takes `spark.memory.fraction` of the server's heap of 2 GiB, less the 300 MiB that it reserves. */
const SERVER_USABLE_BYTES = (2048 - 300) * MEBIBYTE;

/** Runs a lesson's program in a new process with `folder` as its working directory, on the server at `url` if given. */
export async function timeProgram(program, { folder, runs, url = "" }) {
  const script = join(import.meta.dirname, "lesson-process.js");
  const { ipcOutput } = await execaNode(script, [pathToFileURL(program).href, String(runs)], {
    cwd: folder,
    env: { SPARK_REMOTE: url, SHUFFLEBOOK_QUICK: runs === 1 ? "1" : "", SHUFFLEBOOK_POSTGRES_URL: "" },
    stdout: "ignore",
    timeout: LESSON_TIMEOUT_MILLISECONDS,
  });
  const [result] = ipcOutput;
  if (result.error) throw new Error(result.error);
  return result;
}

export async function startConnectServer(spark, folder, settings = {}) {
  const [port] = await freePorts(1);
  return startServer(spark, { port, folder, settings: { "spark.ui.enabled": false, ...settings } });
}

/** The setting that leaves a server as much memory for tasks and caches as two of the lesson's executors have. */
export function memoryLike(settings) {
  const [, amount, unit] = /^(\d+)([mg])b?$/i.exec(settings["spark.executor.memory"] ?? "1g");
  const executorBytes = Number(amount) * (unit.toLowerCase() === "g" ? 1024 : 1) * MEBIBYTE;
  const budget = 2 * executorBytes * Number(settings["spark.memory.fraction"] ?? 0.6);
  return { "spark.memory.fraction": budget / SERVER_USABLE_BYTES };
}

/** The Python of the conda environment that holds Spark, or else the machine's. */
function pythonFor({ home }) {
  const own = resolve(home, "../../../../bin/python");
  return process.env.PYSPARK_PYTHON ?? (existsSync(own) ? own : "python3");
}

/** Starts run_twins.py, which answers each line of JSON with another, and the database that a twin talks to. */
export async function startPySpark(spark, folder) {
  const database = await startDatabase("");
  const python = pythonFor(spark);
  const libraries = [join(spark.home, "python"), ...globSync("python/lib/*.zip", { cwd: spark.home, absolute: true })];
  const log = join(folder, "pyspark.log");
  const child = execa(python, [join(import.meta.dirname, "run_twins.py")], {
    cwd: folder,
    env: {
      SPARK_HOME: spark.home,
      SPARK_REMOTE: undefined,
      SPARK_LOCAL_IP: "127.0.0.1",
      PYSPARK_PYTHON: python,
      PYTHONPATH: [import.meta.dirname, ...libraries].join(delimiter),
      DATABASE_URL: database.url,
      ...(spark.javaHome && { JAVA_HOME: spark.javaHome }),
    },
    stderr: { file: log },
    reject: false,
  });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  return {
    async time(request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { value: line } = await answers.next();
      if (!line) throw new Error(`PySpark has exited. See ${log}.`);
      const result = JSON.parse(line);
      if (result.error) throw new Error(result.error);
      return result;
    },
    async stop() {
      child.stdin.end();
      await child;
      await database.stop();
    },
  };
}
