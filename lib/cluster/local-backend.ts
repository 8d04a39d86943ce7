import { host } from "#platform";
import { decodeBlock } from "../columns/block.js";
import type { Destination, Query, QueryStep } from "../plan/query.js";
import type { Settings } from "../plan/settings.js";
import type { StorageLevel } from "../plan/stored-rows.js";
import type { CacheRecord, JobRecord, RunningJob } from "../records/job.js";
import { Catalog } from "../sources/catalog.js";
import type * as Schema from "../values/schema.js";
import { publicSchema } from "../values/type-traits.js";
import type {
  Backend,
  CheckpointOptions,
  ExplainMode,
  LocalFeatures,
  PartitionedResult,
  Result,
  TableSummary,
} from "./backend.js";
import type { CacheManager } from "./cache/cache-manager.js";
import { dropTable, listTables } from "./catalog-commands.js";
import { checkpoint } from "./checkpoint-command.js";
import { explainText } from "./explain.js";
import { LocalCluster } from "./local-cluster.js";
import { QueryRunner } from "./query-runner.js";
import { RddJobs } from "./rdd/rdd-jobs.js";
import { RddStages } from "./rdd/rdd-stages.js";
import { resultLimit } from "./size-limits.js";
import type { RowSizes } from "./task.js";
import { writeRows } from "./write-command.js";

/**
 * The backend that runs queries on this machine. It sets up the engine's parts, and hands each request to the right
 * one.
 */
export class LocalBackend implements Backend, LocalFeatures {
  readonly local: LocalFeatures = this;
  readonly rdds: RddJobs;
  private readonly rddStages: RddStages;
  private readonly cluster: LocalCluster;
  private readonly catalog: Catalog;
  private readonly runner: QueryRunner;
  private readonly cache: CacheManager;

  constructor(
    executors: number,
    private readonly currentSettings: () => Settings,
    onJobStart: (job: RunningJob) => void,
  ) {
    this.catalog = new Catalog(currentSettings()["spark.sql.warehouse.dir"], host.workingFolder());
    this.cluster = new LocalCluster(executors, currentSettings, onJobStart);
    this.runner = new QueryRunner(this.cluster, this.catalog, currentSettings);
    this.cache = this.runner.cache;
    this.rddStages = new RddStages(
      this.cluster,
      async (query) => {
        const analyzed = await this.runner.analyze(query);
        return { planned: this.runner.plan(analyzed, "output"), fields: analyzed.fields };
      },
      currentSettings,
    );
    this.rdds = new RddJobs(this.cluster, this.rddStages);
  }

  async schema(query: Query): Promise<Schema.Field[]> {
    const { fields } = await this.runner.analyze(query);
    return publicSchema(fields);
  }

  async explain(query: Query, mode: ExplainMode): Promise<string> {
    return explainText(await this.runner.analyze(query), mode, this.runner);
  }

  async collect(query: Query, action: string): Promise<Result> {
    return this.runner.collect(action, await this.runner.analyze(query));
  }

  async collectPartitions(query: Query): Promise<PartitionedResult> {
    const analyzed = await this.runner.analyze(query);
    const { fields, settings } = analyzed;
    const results = await this.runner.run("partitions", analyzed, "driver", {
      kind: "collect",
      limit: resultLimit(settings),
    });
    return { fields, partitions: results.map((blocks) => blocks.map((block) => decodeBlock(block, fields))) };
  }

  async write(query: Query, destination: Destination): Promise<void> {
    return writeRows(await this.runner.analyze(query), destination, this.runner);
  }

  async partitionCount(query: Query): Promise<number> {
    return this.runner.partitionCount(await this.runner.analyze(query));
  }

  async partitionSizes(query: Query): Promise<number[]> {
    return this.runner.run("partitionSizes", await this.runner.analyze(query), "driver", { kind: "count" });
  }

  async rowSizes(query: Query): Promise<RowSizes[]> {
    return this.runner.run("sizeInMemory", await this.runner.analyze(query), "output", { kind: "measure" });
  }

  async traceRows(query: Query): Promise<JobRecord> {
    return this.runner.traceRows(await this.runner.analyze(query));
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
    const { plan } = await this.runner.analyze(query);
    return this.cache.levelOf(plan);
  }

  async caches(): Promise<CacheRecord[]> {
    await this.cache.settle();
    return [...this.cache.all().map((stored) => stored.toRecord()), ...this.rddStages.caches()];
  }

  async checkpoint(query: Query, options: CheckpointOptions): Promise<QueryStep> {
    return checkpoint(await this.runner.analyze(query), options, this.runner);
  }

  async tables(): Promise<TableSummary[]> {
    return listTables(this.catalog);
  }

  async tableExists(name: string): Promise<boolean> {
    return this.catalog.has(name);
  }

  dropTable(name: string): Promise<void> {
    return dropTable(name, this.catalog, this.cache);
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
}
