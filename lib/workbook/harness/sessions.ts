import { join } from "#platform";
import { SparkSession } from "../../index.js";
import { findSetting } from "../../plan/settings.js";
import type { Exercise } from "./exercise.js";

type Settings = NonNullable<Exercise<never>["settings"]>;

/** Removes what a trial has left in a session: its jobs, caches, tables and settings. */
async function tidy(spark: SparkSession): Promise<void> {
  spark.backend.cancelJobs("the trial has ended");
  spark.catalog.clearCache();
  for (const { name } of await spark.catalog.listTables()) await spark.catalog.dropTable(name);
  for (const key of Object.keys(spark.conf.getAll())) {
    if (!findSetting(key)?.isStatic) spark.conf.unset(key);
  }
}

/** Lends one session to trial after trial, since starting executors costs more than most trials do. */
export class SessionLender {
  private idle?: SparkSession;
  private sessionCount = 0;

  /** With `remote`, the sessions are on that Spark Connect server. */
  constructor(
    private readonly folder: string,
    private readonly remote?: string,
  ) {}

  /** Runs `work` in a session that has these settings and no others. */
  async lend<T>(settings: Settings, work: (spark: SparkSession) => Promise<T>): Promise<T> {
    // A static setting, such as the executors' memory, is read only when a session starts.
    const isShared = !this.remote && !Object.keys(settings).some((key) => findSetting(key)?.isStatic);
    const reused = isShared ? this.takeIdle(settings) : undefined;
    const spark = reused ?? this.start(settings);
    try {
      const result = await work(spark);
      if (isShared) {
        await tidy(spark);
        this.idle ??= spark;
      }
      return result;
    } finally {
      // A session whose work has failed may be in any state, so it is not lent again.
      if (this.idle !== spark) await spark.stop();
    }
  }

  async stop(): Promise<void> {
    await this.idle?.stop();
    this.idle = undefined;
  }

  private takeIdle(settings: Settings): SparkSession | undefined {
    const spark = this.idle;
    this.idle = undefined;
    for (const [key, value] of Object.entries(settings)) spark?.conf.set(key, value);
    return spark;
  }

  private start(settings: Settings): SparkSession {
    return SparkSession.builder()
      .config({
        ...(this.remote ? { "spark.remote": this.remote } : { "spark.master": "local[2]" }),
        "spark.sql.warehouse.dir": join(this.folder, `warehouse-${this.sessionCount++}`),
        ...settings,
      })
      .create();
  }
}
