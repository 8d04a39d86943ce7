// Carries out the playground's steps, in the worker that runs cells.
import type { DataFrame } from "../../api/data-frame.js";
import type { Job } from "../../api/job.js";
import { SparkSession } from "../../api/session.js";
import type { View } from "../../workbook/playground/course-views.js";
import { ROWS_SHOWN } from "../../workbook/playground/examples.js";
import type { JobSummary, JobView, Reply, Step } from "./steps.js";

const LONGEST_VALUE_SHOWN = 200;
const ROWS_IN_PREVIEW = 10;
const MOST_JOBS_LISTED = 50;

const SHOW_JOB: Record<JobView, (job: Job) => unknown> = {
  plan: (job) => job.explain(),
  job: (job) => job.show(),
  advice: (job) => job.showAdvice(),
};

/** As in the lessons, files are cut small, so that the tickets have several partitions to look at. */
const startSession = (): SparkSession =>
  SparkSession.builder().master("local[2]").config("spark.sql.files.maxPartitionBytes", "25m").getOrCreate();

function read(spark: SparkSession, { format, options, schema, path }: View): DataFrame {
  const reader = spark.read.format(format).options(options);
  return (schema ? reader.schema(schema) : reader).load(path);
}

export class PlaygroundEngine {
  private spark = startSession();
  private lastEarlierJob = -1;

  async perform(step: Step): Promise<Reply> {
    if (step.kind === "list jobs") return { jobs: this.newJobs() };
    if (step.kind === "open") return { columns: await this.open(step.view) };
    if (step.kind === "set up") await this.setUp(step.views);
    if (step.kind === "sql") await this.runSql(step.sql);
    if (step.kind === "show job") SHOW_JOB[step.view](this.spark.jobs().find(({ id }) => id === step.id) as Job);
    return {};
  }

  private async setUp(views: readonly View[]): Promise<void> {
    // The reader's code may have stopped the session, or started another.
    this.spark = SparkSession.getActiveSession() ?? startSession();
    for (const view of views) {
      // A view that the reader has made under the same name stays.
      if (!(await this.spark.catalog.tableExists(view.name))) await read(this.spark, view).createTempView(view.name);
    }
    this.lastEarlierJob = this.spark.jobs().at(-1)?.id ?? -1;
  }

  private async open(view: View): Promise<string[]> {
    const rows = read(this.spark, view);
    const columns = await rows.columns();
    if (view.format === "json" && columns.join() === "_corrupt_record") {
      // Under this mode the engine throws, and names the place of the first fault.
      await read(this.spark, { ...view, options: { ...view.options, mode: "FAILFAST" } }).columns();
      throw new Error(`${view.path} holds no valid JSON object. It needs one object a line, or one array of objects.`);
    }
    if (columns.length === 0) throw new Error(`${view.path} has no columns.`);
    await rows.createOrReplaceTempView(view.name);
    await rows.show(ROWS_IN_PREVIEW, LONGEST_VALUE_SHOWN);
    return columns;
  }

  private async runSql(sql: string): Promise<void> {
    const result = await this.spark.sql(sql);
    const columns = await result.columns();
    if (columns.length === 0) console.log(`Done: ${sql.trim().split("\n")[0]}`);
    // A plan is one long value, which a table would cut short.
    else if (/^\s*explain\b/i.test(sql)) console.log((await result.first())?.[columns[0]]);
    else await result.show(ROWS_SHOWN, LONGEST_VALUE_SHOWN);
  }

  private newJobs(): JobSummary[] {
    const jobs = this.spark.jobs().filter(({ id }) => id > this.lastEarlierJob);
    return jobs.slice(-MOST_JOBS_LISTED).map((job) => {
      return { id: job.id, action: job.action, milliseconds: job.duration, findings: job.advise().length };
    });
  }
}
