import { isDeepStrictEqual } from "node:util";
import { decodeBlock } from "../columns/block.js";
import { idCounter } from "../plan/expression.js";
import type { JdbcTable } from "../plan/jdbc.js";
import { outputOf, type FileTable } from "../plan/logical.js";
import type { Destination, FileSource, JdbcDestination, Query, QueryStep } from "../plan/query.js";
import type { Settings } from "../plan/settings.js";
import { logicalShape } from "../plan/shape.js";
import { STORAGE_LEVELS, type StorageLevel } from "../plan/stored-rows.js";
import { nodesOf } from "../plan/tree.js";
import { EarlierAnalyses } from "../planner/analyzer/earlier-analyses.js";
import { optimize } from "../planner/optimizer.js";
import { planQuery, type PlannedQuery, type ResultUse } from "../planner/plan-query.js";
import { unusedHints } from "../planner/rules/attach-join-hints.js";
import { Catalog } from "../sources/catalog.js";
import { jdbcOptions } from "../sources/jdbc/options.js";
import { openJdbcTable } from "../sources/jdbc/read.js";
import { writeJdbc } from "../sources/jdbc/write.js";
import { localPath } from "../sources/listing.js";
import { SparkError } from "../values/errors.js";
import type { Field } from "../values/types.js";
import type { Analyzed } from "./analyzed.js";
import type { Backend, ExplainMode, LocalFeatures, PartitionedResult, Result, TableSummary } from "./backend.js";
import { CacheManager } from "./cache/cache-manager.js";
import { collectRows } from "./collect.js";
import { explainText } from "./explain.js";
import { FileTables } from "./file-tables.js";
import { LocalCluster, type JobRequest } from "./local-cluster.js";
import type { FinishedPlan } from "./planned-text.js";
import { RddJobs } from "./rdd/rdd-jobs.js";
import { RddStages } from "./rdd/rdd-stages.js";
import { computedSteps } from "./recording/computed-steps.js";
import type { CacheRecord, JobRecord, RunningJob } from "../records/job.js";
import { resultLimit } from "./size-limits.js";
import type { RowSizes, Sink, SinkResults } from "./task.js";
import { writeFiles, writeTable, type RunWrite } from "./write-command.js";
import type * as Schema from "../values/schema.js";
import { publicSchema } from "../values/type-traits.js";

/** Runs queries on this machine: analyze, optimize, plan, then hand the stages to the executors. */
export class LocalBackend implements Backend, LocalFeatures {
  readonly local: LocalFeatures = this;
  readonly rdds: RddJobs;
  private readonly rddStages: RddStages;
  private readonly cluster: LocalCluster;
  private readonly files: FileTables;
  private readonly catalog: Catalog;
  private readonly cache: CacheManager;
  private readonly analyses = new EarlierAnalyses();
  private readonly databaseTables = new WeakMap<Query, JdbcTable>();
  /** What adaptive execution made of a query when it was last collected, and from which first plan. */
  private readonly collected = new WeakMap<Query, { planned: PlannedQuery; finished: FinishedPlan }>();

  constructor(
    executors: number,
    private readonly currentSettings: () => Settings,
    onJobStart: (job: RunningJob) => void,
  ) {
    this.catalog = new Catalog(currentSettings()["spark.sql.warehouse.dir"], process.cwd());
    this.cluster = new LocalCluster(executors, currentSettings, onJobStart);
    this.files = new FileTables(this.cluster);
    this.cache = new CacheManager(this.cluster, (query, settings) => this.analyzeUnder(query, settings, true));
    this.rddStages = new RddStages(
      this.cluster,
      async (query) => {
        const analyzed = await this.analyze(query);
        return { planned: this.plan(analyzed, "output"), fields: analyzed.fields };
      },
      currentSettings,
    );
    this.rdds = new RddJobs(this.cluster, this.rddStages);
  }

  async schema(query: Query): Promise<Schema.Field[]> {
    return publicSchema((await this.analyze(query)).fields);
  }

  async explain(query: Query, mode: ExplainMode): Promise<string> {
    const analyzed = await this.analyze(query);
    const planned = this.plan(analyzed, "driver");
    const last = this.collected.get(query);
    const isCurrent =
      last &&
      isDeepStrictEqual(last.planned.context.settings, analyzed.settings) &&
      logicalShape(last.planned.logical) === logicalShape(planned.logical);
    return isCurrent
      ? explainText(query, analyzed, last.planned, mode, last.finished)
      : explainText(query, analyzed, planned, mode);
  }

  async collect(query: Query, action: string): Promise<Result> {
    const analyzed = await this.analyze(query);
    const planned = this.plan(analyzed, "driver");
    return this.cluster.runJob(this.request(action, analyzed), planned, async (plan, scheduler) => {
      const batches = await collectRows(plan, scheduler);
      this.collected.set(query, { planned, finished: { plan, queryStages: scheduler.queryStages } });
      return { fields: analyzed.fields, batches };
    });
  }

  async collectPartitions(query: Query): Promise<PartitionedResult> {
    const analyzed = await this.analyze(query);
    const { fields, settings } = analyzed;
    const results = await this.run("partitions", analyzed, "driver", { kind: "collect", limit: resultLimit(settings) });
    return { fields, partitions: results.map((blocks) => blocks.map((block) => decodeBlock(block, fields))) };
  }

  async write(query: Query, destination: Destination): Promise<void> {
    const analyzed = await this.analyze(query);
    if (destination.format === "noop") return void (await this.run("save", analyzed, "output", { kind: "count" }));
    if (destination.format === "jdbc") return this.writeDatabase(query, analyzed.fields, destination);
    const { table, path, directory } = destination;
    const located = { ...destination, path: path && localPath(path, directory) };
    const run: RunWrite = (rows, target) =>
      this.run(table ? "saveAsTable" : "save", rows, "output", { kind: "write", target });
    const written = await (table
      ? writeTable(analyzed, located, this.catalog, run)
      : writeFiles(analyzed, located, run));
    if (written) this.cache.refresh(written);
  }

  async partitionCount(query: Query): Promise<number> {
    const planned = this.plan(await this.analyze(query), "driver");
    return this.cluster.runJob(
      { action: "getNumPartitions" },
      planned,
      async (root, scheduler) => (await scheduler.stageFor(root)).partitions.length,
    );
  }

  async partitionSizes(query: Query): Promise<number[]> {
    return this.run("partitionSizes", await this.analyze(query), "driver", { kind: "count" });
  }

  async rowSizes(query: Query): Promise<RowSizes[]> {
    return this.run("sizeInMemory", await this.analyze(query), "output", { kind: "measure" });
  }

  async traceRows(query: Query): Promise<JobRecord> {
    const planned = this.plan(await this.analyze(query), "output");
    const stages = await this.cluster.runJob(
      { action: "showMovement", tracesRows: true },
      planned,
      async (root, scheduler) => {
        const { plan, partitions } = await scheduler.stageFor(root);
        await scheduler.runner.run(plan, partitions, { kind: "count" });
        return scheduler.runner.stages;
      },
    );
    return this.jobs().findLast((job) => job.stages === stages) as JobRecord;
  }

  forgetBroadcast(id: number): void {
    this.cluster.pool.forgetBroadcast(id);
  }

  persist(query: Query, level: StorageLevel): void {
    this.cache.persist(query, level, this.currentSettings());
  }

  unpersist(query: Query): void {
    this.cache.unpersist(query, this.currentSettings());
  }

  clearCache(): void {
    this.cache.clear();
  }

  async storageLevel(query: Query): Promise<StorageLevel | undefined> {
    const { plan } = await this.analyze(query);
    return this.cache.levelOf(plan);
  }

  async caches(): Promise<CacheRecord[]> {
    await this.cache.settle();
    return [...this.cache.all().map((stored) => stored.toRecord()), ...this.rddStages.caches()];
  }

  async checkpoint(query: Query, { isEager, isLocal }: { isEager: boolean; isLocal: boolean }): Promise<QueryStep> {
    const analyzed = await this.analyze(query);
    const parent = analyzed.settings["spark.checkpoint.dir"];
    if (!isLocal && !parent) {
      throw new SparkError(
        "CHECKPOINT_DIRECTORY_NOT_SET",
        'checkpoint() needs a folder. Call spark.sparkContext.setCheckpointDir("checkpoints") first, or use localCheckpoint().',
      );
    }
    const folder = isLocal
      ? undefined
      : this.cluster.scratch.rootIn(localPath(parent, process.cwd()), "setCheckpointDir()");
    const stored = this.cache.newCheckpoint(
      analyzed,
      isLocal ? STORAGE_LEVELS.MEMORY_AND_DISK_DESER : STORAGE_LEVELS.DISK_ONLY,
      folder,
    );
    const step = { kind: "stored", stored, fields: analyzed.fields } as const;
    if (isEager) await this.run("checkpoint", await this.analyze({ ...step, id: -1 }), "output", { kind: "count" });
    return step;
  }

  async tables(): Promise<TableSummary[]> {
    // Another process may drop a table between the listing and the look at its entry.
    return this.catalog.names().flatMap((name): TableSummary[] => {
      const entry = this.catalog.find(name);
      return entry ? [{ name, tableType: entry.location ? "EXTERNAL" : "MANAGED" }] : [];
    });
  }

  async tableExists(name: string): Promise<boolean> {
    return this.catalog.has(name);
  }

  async dropTable(name: string): Promise<void> {
    await this.cache.settle();
    this.catalog.drop(name);
    this.cache.refresh(this.catalog.folderOf(name));
    await this.cache.settle();
  }

  jobs(): readonly JobRecord[] {
    return this.cluster.history.jobs;
  }

  killExecutor(id: number, inTask?: number): Promise<void> {
    return this.cluster.pool.kill(id, inTask);
  }

  cancelJobs(reason: string): void {
    this.cluster.cancelJobs(reason);
  }

  stop(): Promise<void> {
    return this.cluster.stop();
  }

  /** `numPartitions` caps the connections, as in Spark, by a coalesce. */
  private async writeDatabase(query: Query, fields: readonly Field[], destination: JdbcDestination): Promise<void> {
    const { connection, relation, numPartitions: count } = jdbcOptions(destination.options, "write");
    const rows = await this.analyze(
      count ? { kind: "repartition", count, shuffle: false, child: query, id: -1 } : query,
    );
    // The embedded database runs one transaction at a time. An insert would wait for a cursor that is still open, and under a
    // coalesce a task's next read would wait for its own insert.
    const steps = nodesOf(rows.plan);
    const isCoalesced = steps.some((node) => node.kind === "Repartition" && !node.shuffle);
    const readsFirst = steps.some(
      (node) =>
        node.kind === "JDBCRelation" &&
        node.table.connection.place === connection.place &&
        (node.table.fetchSize > 0 || isCoalesced),
    );
    await writeJdbc(destination, fields, (target) =>
      this.run("save", rows, "output", { kind: "insert", target, readsFirst }),
    );
    this.cache.refreshDatabaseTable(connection.place, relation);
  }

  private request(action: string, { query, plan }: Analyzed): JobRequest {
    return {
      action,
      facts: { computedSteps: computedSteps(query, (step) => this.cache.holds(step)), unusedHints: unusedHints(plan) },
    };
  }

  private plan(analyzed: Analyzed, use: ResultUse): PlannedQuery {
    const { settings, nextId, layout } = analyzed;
    return planQuery(optimize(this.cache.withCachedData(analyzed.plan), analyzed), { settings, nextId, layout }, use);
  }

  private run<S extends Sink>(
    action: string,
    analyzed: Analyzed,
    use: ResultUse,
    sink: S,
  ): Promise<SinkResults[S["kind"]][]> {
    return this.cluster.runJob(this.request(action, analyzed), this.plan(analyzed, use), async (root, scheduler) => {
      const stage = await scheduler.stageFor(root);
      // Even a write of nothing runs one task, which leaves a file with the header.
      const needsTask = sink.kind === "write" && stage.partitions.length === 0;
      const { plan, partitions } = needsTask
        ? await scheduler.stageFor({ kind: "Coalesce", count: 1, child: root })
        : stage;
      return scheduler.runner.run(plan, partitions, sink);
    });
  }

  private async analyze(query: Query): Promise<Analyzed> {
    const settings = this.currentSettings();
    await this.cache.settle();
    return this.analyzeUnder(query, settings);
  }

  private async analyzeUnder(query: Query, settings: Settings, isForCache = false): Promise<Analyzed> {
    this.cluster.requireRunning();
    const opened = new Map<FileSource | string, FileTable>();
    const tables = new Map<Query, FileTable | JdbcTable>();
    const list = async (source: FileSource): Promise<FileTable> =>
      this.cache.listings().find((listing) => this.files.wasOpenedFrom(listing, source)) ??
      this.files.open(source, settings);
    for (const step of nodesOf(query)) {
      if (step.kind === "jdbc") {
        const table = this.databaseTables.get(step) ?? (await openJdbcTable(step.options));
        for (const known of [tables, this.databaseTables]) known.set(step, table);
      }
      if (step.kind !== "files" && step.kind !== "table") continue;
      const key = step.kind === "files" ? step.source : step.name;
      const table =
        opened.get(key) ?? (await (step.kind === "files" ? list(step.source) : this.catalog.open(step.name, list)));
      opened.set(key, table);
      tables.set(step, table);
    }
    const { plan, lastId } = this.analyses.analyze(query, tables, settings, isForCache);
    return {
      query,
      plan,
      settings,
      nextId: idCounter(lastId),
      fields: outputOf(plan).map(({ name, type, nullable }) => ({ name, type, nullable })),
    };
  }
}
