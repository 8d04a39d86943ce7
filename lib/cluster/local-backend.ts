import { resolve } from "node:path";
import { idCounter } from "../plan/expression.js";
import { outputOf, type FileTable, type LogicalPlan } from "../plan/logical.js";
import type { Destination, FileSource, Query } from "../plan/query.js";
import type { Settings } from "../plan/settings.js";
import { logicalText, queryText } from "../plan/text/logical-text.js";
import { nodesOf } from "../plan/tree.js";
import { analyze } from "../planner/analyzer/analyze.js";
import { requireUniqueNames } from "../planner/analyzer/union.js";
import { optimize } from "../planner/optimizer.js";
import { planQuery, type PlannedQuery } from "../planner/plan-query.js";
import type { PlanningContext } from "../planner/rules/rule.js";
import { estimatedBytes } from "../planner/size-estimate.js";
import { stageWrite } from "../sources/commit.js";
import { csvOptions } from "../sources/csv/options.js";
import { SparkError } from "../values/errors.js";
import { formatBytes } from "../values/format.js";
import { sqlName, type Field } from "../values/types.js";
import type { Backend, ExplainMode, Result } from "./backend.js";
import { collectRows } from "./collect.js";
import { FileTables } from "./file-tables.js";
import { LocalCluster, plannedText } from "./local-cluster.js";
import type { JobRecord } from "./metrics.js";
import type { Scheduler } from "./scheduler.js";
import type { Sink, SinkResults } from "./task.js";

interface Analyzed extends PlanningContext {
  readonly plan: LogicalPlan;
  readonly fields: Field[];
}

const planned = (analyzed: Analyzed, goesToDriver: boolean): PlannedQuery =>
  planQuery(optimize(analyzed.plan, analyzed), analyzed, goesToDriver);

/** Runs queries on this machine: analyze, optimize, plan, then hand the stages to the executors. */
export class LocalBackend implements Backend {
  private readonly cluster: LocalCluster;
  private readonly tables: FileTables;
  /** What adaptive execution made of a query when it was last collected, and under which first plan. */
  private readonly collected = new WeakMap<
    Query,
    { initial: string; finished: Pick<Scheduler, "plan" | "queryStages"> }
  >();

  constructor(
    executors: number,
    private readonly currentSettings: () => Settings,
  ) {
    this.cluster = new LocalCluster(executors, resolve(currentSettings()["spark.local.dir"]));
    this.tables = new FileTables(this.cluster);
  }

  async schema(query: Query): Promise<Field[]> {
    return (await this.analyze(query)).fields;
  }

  async explain(query: Query, mode: ExplainMode): Promise<string> {
    const analyzed = await this.analyze(query);
    const { settings } = analyzed;
    const optimized = optimize(analyzed.plan, analyzed);
    const plan = planQuery(optimized, analyzed, true);
    const last = this.collected.get(query);
    const finished = last?.initial === plannedText(plan, { settings }) ? last.finished : undefined;
    const physical = `== Physical Plan ==\n${plannedText(plan, { settings, verbose: mode === "extended" }, finished)}\n`;
    if (mode === "simple") return physical;
    const most = settings["spark.sql.debug.maxToStringFields"];
    if (mode === "cost") {
      const statistics = (node: LogicalPlan): string =>
        `, Statistics(sizeInBytes=${formatBytes(estimatedBytes(node))})`;
      return `== Optimized Logical Plan ==\n${logicalText(optimized, most, statistics)}\n\n${physical}`;
    }
    const columns = analyzed.fields.map(({ name, type }) => `${name}: ${sqlName(type)}`).join(", ");
    return [
      `== Parsed Logical Plan ==\n${queryText(query)}\n`,
      `== Analyzed Logical Plan ==\n${columns}\n${logicalText(analyzed.plan, most)}\n`,
      `== Optimized Logical Plan ==\n${logicalText(optimized, most)}\n`,
      physical,
    ].join("\n");
  }

  async collect(query: Query, action: string): Promise<Result> {
    const analyzed = await this.analyze(query);
    const { settings, fields } = analyzed;
    const plan = planned(analyzed, true);
    return this.cluster.runJob(action, plan, settings, async (root, scheduler) => {
      const batches = await collectRows(root, scheduler);
      this.collected.set(query, {
        initial: plannedText(plan, { settings }),
        finished: { plan: root, queryStages: scheduler.queryStages },
      });
      return { fields, batches };
    });
  }

  async write(query: Query, destination: Destination): Promise<void> {
    const analyzed = await this.analyze(query);
    if (destination.format === "noop") return void (await this.run("save", analyzed, false, { kind: "count" }));
    const { path, mode, options } = destination;
    csvOptions(options, "write");
    requireUniqueNames(analyzed.fields, "the rows to write");
    if (analyzed.fields.length === 0)
      throw new SparkError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "There are no columns to write.");
    const inputs = nodesOf(analyzed.plan).flatMap((node) => (node.kind === "Relation" ? node.table.files : []));
    const staged = stageWrite(
      path,
      mode,
      inputs.map((file) => file.path),
    );
    if (!staged) return;
    try {
      const names = analyzed.fields.map(({ name }) => name);
      await this.run("save", analyzed, false, {
        kind: "write",
        target: { directory: staged.directory, writeId: staged.id, names, options },
      });
      staged.commit();
    } finally {
      staged.discard();
    }
  }

  async partitionCount(query: Query): Promise<number> {
    const analyzed = await this.analyze(query);
    return this.cluster.runJob(
      "getNumPartitions",
      planned(analyzed, true),
      analyzed.settings,
      async (root, scheduler) => {
        return (await scheduler.stageFor(root)).partitions.length;
      },
    );
  }

  async partitionSizes(query: Query): Promise<number[]> {
    return this.run("partitionSizes", await this.analyze(query), true, { kind: "count" });
  }

  jobs(): readonly JobRecord[] {
    return this.cluster.jobs;
  }

  cancelJobs(reason: string): void {
    this.cluster.cancelJobs(reason);
  }

  stop(): Promise<void> {
    return this.cluster.stop();
  }

  private run<S extends Sink>(
    action: string,
    analyzed: Analyzed,
    goesToDriver: boolean,
    sink: S,
  ): Promise<SinkResults[S["kind"]][]> {
    return this.cluster.runJob(action, planned(analyzed, goesToDriver), analyzed.settings, async (root, scheduler) => {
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
    this.cluster.requireRunning();
    const [settings, nextId] = [this.currentSettings(), idCounter()];
    const tables = new Map<FileSource, FileTable>();
    for (const step of nodesOf(query)) {
      if (step.kind === "files" && !tables.has(step.source))
        tables.set(step.source, await this.tables.open(step.source, settings));
    }
    const plan = analyze(query, tables, settings, nextId);
    return {
      plan,
      settings,
      nextId,
      fields: outputOf(plan).map(({ name, type, nullable }) => ({ name, type, nullable })),
    };
  }
}
