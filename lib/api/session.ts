import { availableParallelism } from "node:os";
import type { Backend } from "../cluster/backend.js";
import { LocalBackend } from "../cluster/local-backend.js";
import type { CacheRecord } from "../cluster/records/job.js";
import { onInterrupt } from "../insight/display/index.js";
import { showProgress } from "../insight/job/progress.js";
import { findSetting, resolveSettings } from "../plan/settings.js";
import { SparkError, warn } from "../values/errors.js";
import { requirePartitionCount, requireWholeNumber, type OptionValue } from "./arguments.js";
import { Catalog } from "./catalog.js";
import { DataFrame } from "./data-frame.js";
import { jobOf, type Job } from "./job.js";
import { localQuery, type LocalData } from "./local-data.js";
import type { RddHost } from "./rdd/host.js";
import { RDD } from "./rdd/rdd.js";
import { DataFrameReader } from "./reader.js";
import { checkedValue, RuntimeConfig } from "./runtime-config.js";
import { SparkContext } from "./spark-context.js";

let active: SparkSession | undefined;

function executorCount(master = "local[*]"): number {
  return master.includes("*") ? availableParallelism() : Number(/\d+/.exec(master) ?? 1);
}

export class SessionBuilder {
  private readonly values = new Map<string, string>();

  /** `local[N]` starts N executors, and `local[*]`, the default, one for each core. `local[N,F]` tries a task up to F times. */
  master(url: string): this {
    return this.config("spark.master", url);
  }

  appName(name: string): this {
    return this.config("spark.app.name", name);
  }

  config(key: string, value: OptionValue): this;
  config(settings: Readonly<Record<string, OptionValue>>): this;
  config(keyOrSettings: string | Readonly<Record<string, OptionValue>>, value?: OptionValue): this {
    const settings = typeof keyOrSettings === "string" ? { [keyOrSettings]: value as OptionValue } : keyOrSettings;
    for (const [key, given] of Object.entries(settings)) this.values.set(key, checkedValue(key, given));
    return this;
  }

  /** The running session with these settings applied to it, or else a new one. */
  getOrCreate(): SparkSession {
    if (!active) return (active = this.create());
    active.adopt(this.values);
    return active;
  }

  /** A new session with executors and settings of its own, whether or not one is running. */
  create(): SparkSession {
    return new SparkSession(new Map(this.values));
  }
}

/** The way in: it reads data, holds the settings, and owns the executors. */
export class SparkSession {
  readonly conf: RuntimeConfig;
  readonly catalog: Catalog;
  readonly sparkContext: SparkContext;
  /** @internal */
  readonly backend: Backend;
  private readonly host: RddHost;
  private readonly stopListening: () => void;

  static builder(): SessionBuilder {
    return new SessionBuilder();
  }

  /** The session that `getOrCreate` would return, if one is running. */
  static getActiveSession(): SparkSession | undefined {
    return active;
  }

  /** @internal */
  constructor(private readonly values: Map<string, string>) {
    const executors = executorCount(values.get("spark.master"));
    this.conf = new RuntimeConfig(values);
    this.backend = new LocalBackend(
      executors,
      () => resolveSettings(values, executors),
      (job) => {
        if (resolveSettings(values, executors)["spark.ui.showConsoleProgress"]) showProgress(job);
      },
    );
    this.catalog = new Catalog(this.backend, (name) => this.table(name));
    this.host = {
      backend: this.backend,
      context: () => this.sparkContext,
      frameOf: (step) => new DataFrame(this.host, step),
      usualCount: () => Number(values.get("spark.default.parallelism")) || undefined,
    };
    this.sparkContext = new SparkContext(this.host, this.conf, executors, (path) => this.read.text(path));
    this.stopListening = onInterrupt(() => this.backend.cancelJobs("the kernel was interrupted"));
  }

  get read(): DataFrameReader {
    return new DataFrameReader(this.host.frameOf);
  }

  /** A table that `saveAsTable` has written, in this session or an earlier one. */
  table(name: string): DataFrame {
    return this.read.table(name);
  }

  /** One column, `id`, from `start` up to but not including `end`. With one argument, from 0 up to it. */
  range(start: number, end?: number, step = 1, numPartitions?: number): DataFrame {
    const [from, to] = (end === undefined ? [0, start] : [start, end]).map((bound) =>
      requireWholeNumber(bound, "A bound of range()"),
    );
    requireWholeNumber(to - from, "The length of range()");
    if (requireWholeNumber(step, "The step of range()") === 0)
      throw new SparkError("VALUE_NOT_ALLOWED", "The step of range() cannot be 0.");
    const partitions = numPartitions === undefined ? undefined : requirePartitionCount(numPartitions);
    return this.host.frameOf({ kind: "range", bounds: { start: from, end: to, step }, partitions });
  }

  /** `schema` is DDL such as "id INT, state STRING", or just the names. Without types, they are found from the values. */
  createDataFrame<T>(data: LocalData | RDD<T>, schema?: string | readonly string[]): DataFrame {
    if (data instanceof RDD) return data.toDF(schema as string);
    return this.host.frameOf(localQuery(data, schema));
  }

  /** The last thousand jobs, oldest first. */
  jobs(): Job[] {
    const history = this.backend.jobs();
    return history.map((record) => jobOf(record, history));
  }

  lastJob(): Job {
    const last = this.backend.jobs().at(-1);
    if (last) return jobOf(last, this.backend.jobs());
    throw new SparkError("NO_JOB_YET", "No job has finished yet. Await an action first, such as count() or collect().");
  }

  /** What is cached, and where. */
  caches(): Promise<CacheRecord[]> {
    return this.backend.caches();
  }

  /** Ends the executors and removes their files. A script that ends without it is cleaned up too. */
  async stop(): Promise<void> {
    if (active === this) active = undefined;
    this.stopListening();
    await this.backend.stop();
  }

  /** @internal */
  adopt(settings: ReadonlyMap<string, string>): void {
    for (const [key, value] of settings) {
      if (!findSetting(key)?.isStatic) this.values.set(key, value);
      else if (value !== this.values.get(key))
        warn(`A session is running already, so "${key}" stays as it is. To change it, await spark.stop() first.`);
    }
  }
}
