import type { ApplicationRecord } from "../../records/application.js";
import { totalLoggedMetrics } from "../../records/logged.js";
import { metricsOfJobs } from "../../records/metrics.js";
import { Environment } from "./environment.js";
import { numberIn, required, type Fields, type SparkEvent } from "./events.js";
import { DRIVER, Executors } from "./executors.js";
import { jobRecords } from "./job-records.js";
import { Stages } from "./stages.js";
import { Texts } from "./texts.js";
import { Works } from "./works.js";

// A log is replayed as Spark's own listeners would hear it: each event updates the state of an executor, a query or a
// stage, and is then dropped. What stays in memory is one small record for each task.

/** An event's name starts its line, so that a line of no interest need not be parsed. */
const EVENT_NAME = /^\{"Event":"([^"]*)"/;
const SQL = "org.apache.spark.sql.execution.ui.SparkListener";
/** Spark stamps these as it logs them, so no line before one of them can be much later than it. */
const STAMPED_AS_LOGGED = ["SparkListenerApplicationStart", "SparkListenerJobStart"];
/** A time that is further ahead than this comes from another run, or from a clock that was wrong. */
const MOST_DISORDER = 60 * 60_000;

/** What the first events of a log say of its application. */
export type ApplicationHead = Pick<ApplicationRecord, "id" | "name" | "attempt" | "sparkVersion" | "startTime">;

export class Replay {
  /** Whether any line so far was an event of Spark's. */
  hasEvents = false;
  /** A second application has begun in the same file, and nothing more is read. */
  isOver = false;

  private readonly texts = new Texts();
  private readonly environment = new Environment(this.texts);
  private readonly executors = new Executors(this.texts, this.environment);
  private readonly works = new Works(this.texts, this.environment);
  private readonly stages = new Stages(this.texts, this.works, this.executors);
  private startEvent: Fields | undefined;
  private endEvent: Fields | undefined;
  private earliest = Infinity;
  private now = 0;
  private hasStrayTimes = false;

  private readonly handlers = new Map<string, (event: SparkEvent) => void>(
    Object.entries<(event: SparkEvent) => void>({
      SparkListenerLogStart: (event) => this.startLog(event),
      DBCEventLoggingListenerMetadata: (event) => {
        this.environment.setVersion(event["Spark Version"]);
        this.environment.flavour = "databricks";
      },
      SparkListenerEnvironmentUpdate: (event) => this.environment.update(event),
      SparkListenerResourceProfileAdded: (event) => {
        const heap = numberIn(event["Executor Resource Requests"]?.memory?.Amount);
        this.environment.addProfile(event["Resource Profile Id"], heap);
      },
      SparkListenerApplicationStart: (event) => this.startApplication(event),
      SparkListenerApplicationEnd: (event) => {
        required(event.Timestamp);
        this.endEvent = event;
      },
      SparkListenerExecutorAdded: (event) => this.executors.add(event),
      SparkListenerExecutorRemoved: (event) => this.executors.remove(event),
      SparkListenerBlockManagerAdded: (event) => this.executors.addBlockManager(event),
      SparkListenerStageExecutorMetrics: (event) =>
        this.executors.get(event["Executor ID"]).sample(event["Executor Metrics"]),
      SparkListenerExecutorMetricsUpdate: (event) => {
        const executor = this.executors.get(event["Executor ID"]);
        for (const update of event["Executor Metrics Updated"] ?? []) executor.sample(update["Executor Metrics"]);
      },
      SparkListenerJobStart: (event) => this.stages.announce(event, this.works.startJob(event)),
      SparkListenerJobEnd: (event) => this.works.endJob(event),
      SparkListenerStageSubmitted: (event) => this.stages.submit(event, this.now),
      SparkListenerStageCompleted: (event) => this.stages.complete(event, this.now),
      SparkListenerTaskStart: (event) => this.stages.startTask(event),
      SparkListenerTaskEnd: (event) => this.stages.endTask(event),
      [`${SQL}SQLExecutionStart`]: (event) => this.works.startExecution(event),
      [`${SQL}SQLAdaptiveExecutionUpdate`]: (event) => this.works.updatePlan(event),
      [`${SQL}DriverAccumUpdates`]: (event) => this.works.updateDriverAccumulators(event),
      [`${SQL}SQLExecutionEnd`]: (event) => this.works.endExecution(event),
    }),
  );

  get hasStarted(): boolean {
    return this.startEvent !== undefined;
  }

  /** Gives false if the line could not be read. An event of an unknown kind is skipped, and counts as read. */
  read(line: string): boolean {
    if (this.isOver || line.trim() === "") return true;
    const name = EVENT_NAME.exec(line)?.[1];
    if (name !== undefined && !this.handlers.has(name)) return true;
    try {
      const event = JSON.parse(line) as SparkEvent;
      if (typeof event.Event !== "string") return false;
      const handler = this.handlers.get(event.Event);
      if (!handler) return true;
      handler(event);
      this.hasEvents = true;
      if (!this.isOver) this.advanceClock(event);
      return true;
    } catch {
      return false;
    }
  }

  head(): ApplicationHead {
    const { settings, sparkVersion } = this.environment;
    const event = this.startEvent ?? {};
    const attempt = this.texts.text(event["App Attempt ID"]);
    return {
      id: this.texts.text(event["App ID"]) || (settings["spark.app.id"] ?? ""),
      name: this.texts.text(event["App Name"]) || (settings["spark.app.name"] ?? ""),
      ...(attempt && { attempt }),
      sparkVersion,
      startTime: numberIn(event.Timestamp, Math.min(this.earliest, this.now)),
    };
  }

  /** `warnings` are those about the log's files and lines. */
  finish(isInProgress: boolean, warnings: readonly string[]): ApplicationRecord {
    for (const work of this.works.all) work.settle();
    const head = this.head();
    const start = head.startTime;
    const end = this.endEvent && required(this.endEvent.Timestamp);
    const exitCode = this.endEvent?.ExitCode;
    const executors = this.executors.records(start, end);
    const { now, stages } = this;
    const jobs = jobRecords(this.works.all, { start, now, hasEnded: end !== undefined, executors, stages });
    const unended = isInProgress ? "inProgress" : "cutShort";
    return {
      ...head,
      flavour: this.environment.flavour,
      duration: Math.max(0, (end ?? now) - start),
      ending: end === undefined ? unended : "ended",
      ...(typeof exitCode === "number" && { exitCode }),
      settings: this.environment.settings,
      executors,
      driver: { memory: this.environment.driverHeap(), peakMemory: this.executors.get(DRIVER).peakMemory() },
      jobs,
      metrics: metricsOfJobs(jobs),
      loggedMetrics: totalLoggedMetrics(jobs.map(({ log }) => log.metrics)),
      warnings: [...warnings, ...this.ownWarnings()].map((warning) => this.texts.text(warning)),
    };
  }

  private ownWarnings(): string[] {
    const unreadablePlans = this.works.all.filter((work) => work.hasUnreadablePlan).length;
    const { shortenedPlans } = this.works;
    const warnings = [
      !this.hasStarted && "The log lacks its start. If it is one part of a rolling log, give the whole folder.",
      this.isOver && "The file goes on with another application, which was not read.",
      this.hasStrayTimes && "Some events are dated long after those that follow them. The run's length ignores them.",
      unreadablePlans > 0 && `Stages have no operators where a plan was not understood (${unreadablePlans} in all).`,
      shortenedPlans > 0 &&
        `To save memory, the plan's text is shortened for quick queries (${shortenedPlans} in all).`,
    ];
    return warnings.filter((warning) => warning !== false);
  }

  private startLog(event: Fields): void {
    if (this.endEvent) this.isOver = true;
    else this.environment.setVersion(event["Spark Version"]);
  }

  private startApplication(event: Fields): void {
    const time = required(event.Timestamp);
    this.startEvent ??= event;
    this.isOver = this.startEvent.Timestamp !== time;
  }

  private advanceClock(event: SparkEvent): void {
    const task = event["Task Info"] as Fields | undefined;
    const timed: Fields = (event["Stage Info"] as Fields | undefined) ?? event;
    const time = task
      ? task["Finish Time"] || task["Launch Time"]
      : (timed["Completion Time"] ?? timed["Submission Time"] ?? timed.Timestamp ?? timed.time);
    if (typeof time !== "number" || time <= 0) return;
    // In a log that has had stray times, an executor's word alone does not move the clock that far again.
    const isOfExecutor = "Executor ID" in event || "Block Manager ID" in event;
    if (this.hasStrayTimes && isOfExecutor && time - this.now > MOST_DISORDER) return;
    const wasAhead = STAMPED_AS_LOGGED.includes(String(event.Event)) && this.now - time > MOST_DISORDER;
    this.hasStrayTimes ||= wasAhead;
    this.now = wasAhead ? time : Math.max(this.now, time);
    this.earliest = Math.min(this.earliest, numberIn(task?.["Launch Time"], time));
  }
}
