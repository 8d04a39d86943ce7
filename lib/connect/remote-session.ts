import type { Result } from "../cluster/backend.js";
import { JobHistory } from "../cluster/job-history.js";
import type { JobRecord, RunningJob } from "../records/job.js";
import { toValues } from "../columns/vector.js";
import { jobCancelled, sessionStopped, SparkError, warn } from "../values/errors.js";
import type { Value } from "../values/types.js";
import type { Address } from "./address.js";
import type { Channel } from "./channel.js";
import { execute } from "./execute.js";
import { isSessionExpiry } from "./failure.js";
import { jobRecord, stageProgress } from "./job-record.js";
import { UploadedRows, type LocalRows } from "./local-rows.js";
import type { ExecuteResponse, Message, Replies } from "./messages.js";
import { ResultRows } from "./result-rows.js";
import { RemoteSettings, type SettingsSnapshot, type Turn } from "./settings.js";
import { resultColumns } from "./types.js";

export interface Outcome extends Result {
  /** The latest of each thing that the responses held. */
  readonly reported: ExecuteResponse;
  readonly job?: JobRecord;
}

export const rowsOf = ({ batches }: Result): Value[][] =>
  batches.flatMap(({ columns, length }) => {
    const values = columns.map(toValues);
    return Array.from({ length }, (_, row) => values.map((column) => column[row]));
  });

/** The calls that one action can make. An interrupt ends them all. */
export interface ActionCalls {
  analyze(request: Message): Promise<Replies["AnalyzePlan"]>;
  setting(key: string): Promise<string | undefined>;
  /** Runs SQL that may change settings, so that `spark.conf` learns of the changes. */
  changingSettings<T>(sql: () => Promise<T>): Promise<T>;
  /** Gives the relation that reads the rows, or undefined if the server takes rows only inside a plan. */
  upload(rows: LocalRows): Promise<Message | undefined>;
  /** Runs a plan. With an `action`, the run goes in the history as a job. */
  run(plan: Message, action?: string): Promise<Outcome>;
}

/** All that belongs to one session on the server, and is lost with it. */
interface Connection {
  readonly channel: Channel;
  readonly settings: RemoteSettings;
  readonly uploads: UploadedRows;
}

async function connect(address: Address): Promise<Connection> {
  // gRPC is slow to load, so it is loaded with the first call and not while the session is being made.
  const { Channel } = await import("./channel.js");
  const channel = new Channel(address);
  return { channel, settings: new RemoteSettings(channel), uploads: new UploadedRows(channel) };
}

const saysExpired = (error: unknown): boolean => error instanceof SparkError && isSessionExpiry(error.condition);

/** This client's session on a server. It keeps calls in the order in which they were made, and records the jobs. */
export class RemoteSession {
  readonly history = new JobHistory();
  /** Whether the server has said that it no longer has this session. */
  isExpired = false;
  private readonly running = new Set<AbortController>();
  private connection?: Connection;
  /** Settles when the next action may start. */
  private queue: Promise<unknown> = Promise.resolve();
  /** Settles when all actions so far have ended. */
  private allActions: Promise<unknown> = Promise.resolve();
  private jobCount = 0;
  private isStopped = false;
  private mayRenew = false;

  constructor(
    readonly address: Address,
    private readonly currentSettings: () => SettingsSnapshot,
    private readonly onJobStart: (job: RunningJob) => void,
  ) {}

  /**
   * Runs `work` under the settings as they are now, once all that was queued has ended. With `isQueued`, later work
   * waits for it.
   */
  perform<T>(work: (calls: ActionCalls) => Promise<T>, isQueued = false): Promise<T> {
    if (this.isStopped) return Promise.reject(sessionStopped());
    const controller = new AbortController();
    const turn = { snapshot: this.currentSettings(), signal: controller.signal, earlierActions: this.allActions };
    const { mayRenew } = this;
    this.mayRenew = false;

    const ready = this.queue.then(async () => {
      if (mayRenew) await this.dropIfExpired(turn);
      this.connection ??= await connect(this.address);
      await this.connection.settings.send(turn);
      return this.callsOver(this.connection, turn, controller);
    });
    const result = ready.then(work).catch((error: unknown) => {
      this.isExpired ||= saysExpired(error);
      throw error;
    });
    this.running.add(controller);
    const ended = Promise.allSettled([result]).then(() => this.running.delete(controller));
    this.queue = isQueued ? ended : Promise.allSettled([ready]);
    this.allActions = turn.earlierActions.then(() => ended);
    return result;
  }

  /**
   * `getOrCreate()` promises a live session, but cannot wait to ask the server whether this one has expired while it
   * lay idle. So the next action asks first, and starts a new session there if need be.
   */
  renewIfExpired(): void {
    this.mayRenew = true;
  }

  cancelJobs(reason: string): void {
    for (const controller of this.running) controller.abort(jobCancelled(reason));
  }

  /** `last` is asked of the server just before the session goes. A server that cannot be reached is no error here. */
  async stop(last: readonly Message[]): Promise<void> {
    if (this.isStopped) return;
    this.isStopped = true;
    this.cancelJobs("the session was stopped");
    await this.allActions;
    const channel = this.connection?.channel;
    // The id of an expired session may be in use again, by its successor.
    if (channel?.hasSession && !this.isExpired) {
      await Promise.all(last.map((request) => channel.tidy("AnalyzePlan", request)));
      await channel.tidy("ReleaseSession", {});
    }
    channel?.close();
  }

  private async dropIfExpired({ signal, earlierActions }: Turn): Promise<void> {
    const channel = this.connection?.channel;
    if (!channel?.hasSession) return;
    try {
      await channel.call("Config", { operation: { get: { keys: [] } } }, signal);
    } catch (error) {
      if (!saysExpired(error)) throw error;
      await earlierActions;
      channel.close();
      this.connection = undefined;
      this.isExpired = false;
      warn(
        `The session on ${this.address.place} had expired. A new one has its settings, but not its views or checkpoints.`,
      );
    }
  }

  private callsOver({ channel, settings, uploads }: Connection, turn: Turn, controller: AbortController): ActionCalls {
    const { signal } = controller;
    return {
      analyze: (request) => channel.call("AnalyzePlan", request, signal),
      setting: async (key) =>
        (await channel.call("Config", { operation: { get: { keys: [key] } } }, signal)).pairs?.[0].value,
      changingSettings: (sql) => settings.following(sql, turn),
      upload: (rows) => uploads.relationOf(rows, signal),
      run: (plan, action) => this.run(execute(channel, plan, signal), controller, action),
    };
  }

  private async run(
    responses: AsyncIterable<ExecuteResponse>,
    controller: AbortController,
    action?: string,
  ): Promise<Outcome> {
    const started = performance.now();
    const rows = new ResultRows();
    let reported: ExecuteResponse = {};
    let duration = NaN;

    async function gather(): Promise<void> {
      for await (const { arrowBatch, ...rest } of responses) {
        reported = { ...reported, ...rest };
        duration = performance.now() - started;
        if (arrowBatch) rows.add(arrowBatch, reported.schema ?? {});
      }
      rows.end();
    }
    const gathering = gather();
    const ended = Promise.allSettled([gathering]);
    const cancel = (reason: string): void => controller.abort(jobCancelled(reason));
    if (action)
      this.onJobStart({ action, stages: () => stageProgress(reported.executionProgress ?? {}), cancel, ended });
    const succeeded = (await ended)[0].status === "fulfilled";

    let job: JobRecord | undefined;
    if (action) {
      job = jobRecord({
        id: this.jobCount++,
        action,
        status: succeeded ? "succeeded" : "failed",
        duration: succeeded ? duration : performance.now() - started,
        nodes: reported.metrics?.metrics ?? [],
        progress: succeeded ? reported.executionProgress : undefined,
        resultSize: rows.bytes,
      });
      this.history.add(job);
    }
    await gathering;
    return {
      fields: resultColumns(reported.schema ?? {}).map(({ field }) => field),
      batches: rows.batches,
      reported,
      job,
    };
  }
}
