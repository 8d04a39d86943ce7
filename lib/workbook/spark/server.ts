import { closeSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { execa } from "execa";
import { WorkbookError } from "../errors.js";
import { endProgram } from "../processes.js";
import type { Spark } from "./provide.js";

const HOST = "127.0.0.1";
const MILLISECONDS_TO_START = 180_000;
const EXECUTOR_MEGABYTES = 1024;

export interface ServerOptions {
  readonly port: number;
  /** The server's working directory, which holds its tables and its log. */
  readonly folder: string;
  /** How many executor processes to start, with one core each. By default, two threads of the server run the tasks. */
  readonly executors?: number;
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  readonly signal?: AbortSignal;
}

export interface Server {
  readonly url: string;
  /** The address of the Spark UI, if it has one. */
  readonly ui?: string;
  readonly log: string;
  /** Settles when the server has exited, for whatever reason. */
  readonly exited: Promise<unknown>;
  stop(): Promise<void>;
}

function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, HOST);
    socket.on("error", () => resolve(false));
    socket.on("connect", () => {
      socket.destroy();
      resolve(true);
    });
  });
}

function argumentsOf({ port, folder, executors, settings }: ServerOptions): string[] {
  const all = {
    "spark.connect.grpc.binding.address": HOST,
    "spark.connect.grpc.binding.port": port,
    "spark.driver.host": HOST,
    "spark.driver.bindAddress": HOST,
    "spark.sql.warehouse.dir": join(folder, "warehouse"),
    "spark.checkpoint.dir": join(folder, "checkpoints"),
    "spark.cleaner.referenceTracking.cleanCheckpoints": true,
    ...settings,
  };
  return [
    ...["--master", executors ? `local-cluster[${executors},1,${EXECUTOR_MEGABYTES}]` : "local[2]"],
    ...["--name", "Shufflebook", "--driver-memory", "2g"],
    ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
    ...Object.entries(all).flatMap(([key, value]) => ["--conf", `${key}=${value}`]),
    "spark-internal",
  ];
}

/** The last lines of a log, without blank lines and the frames of Java's stack traces. */
function tailOf(log: string): string {
  const lines = readFileSync(log, "utf8").split("\n");
  const messages = lines.filter((line) => !/^\s+at |^$/.test(line));
  return messages.slice(-5).join("\n");
}

/** Starts a Spark Connect server, with every port of it on loopback, and waits until it listens. */
export async function startServer({ home, javaHome }: Spark, options: ServerOptions): Promise<Server> {
  const { port, folder, signal } = options;
  if (await isListening(port))
    throw new WorkbookError(
      `Port ${port} is taken, perhaps by a Spark that is running already. Use that one, or choose another with --port.`,
    );
  mkdirSync(folder, { recursive: true });
  const log = join(folder, "server.log");
  const output = openSync(log, "w");
  const child = execa(
    join(home, "bin", process.platform === "win32" ? "spark-submit.cmd" : "spark-submit"),
    argumentsOf(options),
    {
      cwd: folder,
      env: {
        SPARK_HOME: home,
        // With SPARK_REMOTE set, even to nothing, Spark would start as a client.
        SPARK_REMOTE: undefined,
        SPARK_LOCAL_IP: HOST,
        SPARK_SCALA_VERSION: "2.13",
        ...(javaHome && { JAVA_HOME: javaHome }),
      },
      stdio: ["ignore", output as 3, output as 3],
      reject: false,
      forceKillAfterDelay: 20_000,
    },
  );
  closeSync(output);
  let hasExited = false;
  const exited = child.then(() => {
    hasExited = true;
  });
  async function stop(): Promise<void> {
    // The id of a process that has exited may belong to another by now.
    if (!hasExited) await endProgram(child);
    await exited;
  }

  const deadline = Date.now() + MILLISECONDS_TO_START;
  while (!(await isListening(port))) {
    if (hasExited || signal?.aborted || Date.now() >= deadline) {
      await stop();
      if (signal?.aborted) throw new WorkbookError("Spark was stopped before it had started.");
      throw new WorkbookError(`Spark did not start. The end of ${log} says:\n${tailOf(log)}`);
    }
    await setTimeout(250);
  }
  const uiPort = /'SparkUI' on port (\d+)/.exec(readFileSync(log, "utf8"))?.[1];
  return { url: `sc://${HOST}:${port}`, ui: uiPort && `http://${HOST}:${uiPort}`, log, exited, stop };
}
