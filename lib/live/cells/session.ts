// The page's side of running cells. The compiler's worker checks and compiles each cell, and a second worker runs it.
import { proxy } from "comlink";
import { messageOf } from "../../values/errors.js";
import { CellError } from "../../workbook/kernel/cell-error.js";
import { compiler } from "../compiler/index.js";
import { startWorker, type RunningWorker } from "../page/workers.js";
import type { CellWorker } from "./cell-worker.js";
import { PAGE_SERVICES } from "./page-services.js";
import type { CompiledCell, DataProgress, LiveOutput, Outcome, PageApi, RunRequest } from "./protocol.js";

export type { DataProgress, LiveOutput, Outcome };

export interface SessionEvents {
  /** Data is being generated. Called with nothing once that has ended. */
  onProgress?(progress: DataProgress | undefined): void;
  onWarning?(warning: string): void;
  /** The worker has been ended, and its variables and files with it. The next run starts another. */
  onEnd?(): void;
}

export interface RunOptions {
  /** The number by which an error names this cell. By default, runs are counted. */
  readonly number?: number;
  /** The cells whose declarations give this one its types. */
  readonly earlierCells?: readonly string[];
  /** The cell as a script, if the page has written it itself. TypeScript is then not needed, and not downloaded. */
  readonly compiled?: CompiledCell;
}

interface Run {
  readonly onOutput: (output: LiveOutput) => void;
  readonly stopping: AbortController;
}

/** A worker that is not in an endless loop hears Stop well within this time. */
const MILLISECONDS_TO_ANSWER = 1000;
/** A task that is stuck is ended after a second, and its job soon after that. */
const MILLISECONDS_FOR_JOBS_TO_END = 5000;

/** Whether a promise settles in time. */
function settlesWithin(milliseconds: number, promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), milliseconds);
    void Promise.allSettled([promise]).then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}

const whenAborted = (signal: AbortSignal): Promise<"stopped"> =>
  new Promise((resolve) => signal.addEventListener("abort", () => resolve("stopped")));

function errorOutput(name: string, message: string): LiveOutput {
  return { output_type: "error", ename: name, evalue: message, traceback: [`${name}: ${message}`] };
}

/** Runs cells that share their variables. The caller waits for each run to end before it starts the next. */
export class CellSession {
  private worker?: RunningWorker<CellWorker>;
  /** Aborts when the present worker is ended. */
  private life = new AbortController();
  private readonly variables = new Set<string>();
  private readonly mounts = new Map<string, Blob>();
  /** Every run, by its id. One that has ended still gets the output of what it left running. */
  private readonly runs = new Map<number, Run>();
  private running: Promise<unknown> = Promise.resolve();
  private stopping: Promise<void> = Promise.resolve();
  private isGeneratingData = false;

  constructor(private readonly events: SessionEvents = {}) {}

  /** Starts the engine, and the data that this code names, while the first cell is still being compiled. */
  prepare(code: string): void {
    void this.started().api.prepare(code);
  }

  /** Gives the cells a file, now and after any restart. */
  mount(path: string, content: Blob): void {
    this.mounts.set(path, content);
    void this.worker?.api.mount(path, content);
  }

  /** Never rejects: every error is an output. */
  run(code: string, onOutput: (output: LiveOutput) => void, options: RunOptions = {}): Promise<Outcome> {
    const id = this.runs.size + 1;
    const run = { onOutput, stopping: new AbortController() };
    this.runs.set(id, run);
    const running = this.compileAndRun(id, run, code, options).catch((error): Outcome => {
      this.end();
      onOutput(errorOutput("Error", messageOf(error)));
      return "unstarted";
    });
    this.running = running;
    return running;
  }

  /** Cancels what is running and keeps the variables. If the worker does not answer, or is making data, it is ended. */
  stop(): Promise<void> {
    for (const run of this.runs.values()) run.stopping.abort();
    if (this.isGeneratingData) this.end();
    this.stopping = this.stopWorker(this.running);
    return this.stopping;
  }

  /** Ends the worker at once. */
  end(): void {
    if (!this.worker) return;
    for (const run of this.runs.values()) run.stopping.abort();
    this.worker.end();
    this.worker = undefined;
    this.life.abort();
    this.variables.clear();
    this.showProgress(undefined);
    this.events.onEnd?.();
  }

  private async stopWorker(running: Promise<unknown>): Promise<void> {
    const { worker } = this;
    if (!worker) return;
    const hasStopped =
      (await settlesWithin(MILLISECONDS_TO_ANSWER, worker.api.stop())) &&
      (await settlesWithin(MILLISECONDS_FOR_JOBS_TO_END, running));
    if (!hasStopped && worker === this.worker) this.end();
  }

  private async compileAndRun(id: number, run: Run, text: string, options: RunOptions): Promise<Outcome> {
    const { number = id, earlierCells = [] } = options;
    const stopped = whenAborted(run.stopping.signal);
    await this.stopping;
    if (run.stopping.signal.aborted) return "stopped";
    if (!this.worker) this.prepare(text);
    if (options.compiled) return this.runInWorker({ id, number, text, compiled: options.compiled });
    const compiling = compiler().compileCell(text, { earlierCells, runId: id, variables: [...this.variables] });
    const result = await Promise.race([stopped, compiling]);
    if (result === "stopped") return result;

    const { problems, compiled } = result;
    if (!compiled) {
      const { name, message } = new CellError(problems, text);
      run.onOutput(errorOutput(name, message));
      return "failed";
    }
    for (const name of compiled.declared) this.variables.add(name);
    return this.runInWorker({ id, number, text, compiled });
  }

  private runInWorker(request: RunRequest): Promise<Outcome> {
    const { api, failed } = this.started();
    return Promise.race([api.run(request), failed, whenAborted(this.life.signal)]);
  }

  private started(): RunningWorker<CellWorker> {
    if (this.worker) return this.worker;
    this.life = new AbortController();
    this.worker = startWorker<CellWorker>("cell-worker");
    void this.worker.api.connect(proxy(this.pageApi(this.life.signal)) as never);
    for (const [path, content] of this.mounts) void this.worker.api.mount(path, content);
    return this.worker;
  }

  /** Messages may still be on their way when a worker is ended, and those are dropped. */
  private pageApi(life: AbortSignal): PageApi {
    return {
      show: (runId, output) => {
        if (!life.aborted) this.runs.get(runId)?.onOutput(output);
      },
      showProgress: (progress) => {
        if (!life.aborted) this.showProgress(progress);
      },
      warn: (warning) => this.events.onWarning?.(warning),
      ask: (runId, service, request) => this.serve(this.runs.get(runId) as Run, service, request),
    };
  }

  private showProgress(progress: DataProgress | undefined): void {
    this.isGeneratingData = progress !== undefined;
    this.events.onProgress?.(progress);
  }

  private async serve({ onOutput, stopping }: Run, name: string, request: unknown): Promise<unknown> {
    if (!Object.hasOwn(PAGE_SERVICES, name)) throw new Error(`This page has no service "${name}".`);
    const service = await PAGE_SERVICES[name]();
    return service(request as never, {
      signal: stopping.signal,
      display: (data) => onOutput({ output_type: "display_data", data, metadata: {} }),
      status: (data) => onOutput({ output_type: "status", data }),
    });
  }
}
