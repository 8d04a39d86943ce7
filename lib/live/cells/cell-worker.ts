// Runs cells in a worker, which is also the engine's driver. It is the notebook's kernel/cell-runner.ts for a browser,
// and shares its variables, stop points and error reports. Two things differ. Nothing can interrupt a worker's busy
// loop, so the page ends a worker that does not answer. And a browser cannot tell which cell's code is running, so
// whatever a cell leaves running counts as the latest cell's.
import type { Remote } from "comlink";
import { IMPORT_HELPER } from "../../plan/shipped-function.js";
import { interrupt, showOutputsIn } from "../../platform/browser/display.js";
import { mount } from "../../platform/browser/file-system.js";
import { connectToPage } from "../../platform/browser/page.js";
import { CellRun, Stopped } from "../../workbook/kernel/cell-run.js";
import { CellTimers } from "../../workbook/kernel/cell-timers.js";
import { withTablesAsRows } from "../../workbook/kernel/print-tables.js";
import { STOP_POINTS, type StopPoints } from "../../workbook/kernel/stop-points.js";
import { errorReport, scriptNameOf, type CellSource, type ErrorReport } from "../../workbook/kernel/traceback.js";
import { Variables } from "../../workbook/kernel/variables.js";
import { provideData } from "../worker/data.js";
import { loadLibrary } from "../worker/libraries.js";
import { importInCell, requireOf } from "./imports.js";
import { routeConsole } from "./console.js";
import { LimitedOutput } from "./limited-output.js";
import { LAST_VALUE, type Outcome, type PageApi, type RunRequest } from "./protocol.js";

function sourceOf({ number, text, compiled }: RunRequest): CellSource {
  function lineAt(line: number, column: number): number {
    const origins = compiled.origins[line - 1] ?? [];
    const origin = origins.findLast((each) => each.column < column) ?? origins.at(0);
    return origin ? origin.line + 1 : 0;
  }
  return { number, text, lineAt };
}

export class CellWorker {
  private page!: Remote<PageApi>;
  private readonly variables = new Variables();
  private readonly sources = new Map<number, CellSource>();
  private readonly timers = new CellTimers(() => this.latest);
  private latest?: CellRun;
  /** The data that `prepare` was asked for. */
  private preparing: Promise<unknown> = Promise.resolve();
  /** Settles once the page has taken the last output that was sent. */
  private delivered: Promise<unknown> = Promise.resolve();

  /** Takes over what the whole worker shares: the console, and errors that nothing caught. */
  connect(page: Remote<PageApi>): void {
    this.page = page;
    // The engine's own frames would otherwise push the cell's out of a stack.
    Error.stackTraceLimit = 100;
    Object.assign(globalThis, { [STOP_POINTS]: this.stopPoints(), [IMPORT_HELPER]: importInCell });
    routeConsole((name, text) => this.latest?.output.writeStream(name, text));
    connectToPage((service, request) => page.ask(this.latest?.number ?? 0, service, request));
    addEventListener("error", (event) => this.reportStray(event, event.error));
    addEventListener("unhandledrejection", (event) => this.reportStray(event, event.reason));
  }

  /** Starts to load the engine, and the data that this code names. A failure is left for the cell that needs them. */
  prepare(code: string): void {
    this.preparing = Promise.allSettled([loadLibrary("shufflebook"), this.provideData(code)]);
  }

  /** Rejects only if the cell's data cannot be had. */
  async run(request: RunRequest): Promise<Outcome> {
    const output = new LimitedOutput((each) => {
      this.delivered = this.page.show(request.id, each);
    });
    const run = new CellRun(request.id, output);
    this.latest = run;
    this.sources.set(request.id, sourceOf(request));
    showOutputsIn({
      display: (data) => output.writeDisplayData({ data }, false),
      status: (data) => output.writeDisplayData({ data }, true),
      adopt: (job) => run.adopt(job),
    });

    await this.waitForData(request.text);
    try {
      await this.execute(request, run);
      return "ran";
    } catch (error) {
      // The next cell should find the executors free, and the settings of an unfinished `conf.during` gone.
      if (run.isStopped) await run.jobsEnded();
      else output.send({ output_type: "error", ...this.reportOf(error, run) });
      return run.isStopped ? "stopped" : "failed";
    } finally {
      await this.delivered;
    }
  }

  /** Ends the jobs, awaits and timers of the running cell, and whatever earlier cells have left running. */
  stop(): void {
    for (const run of [...CellRun.busy, this.latest]) run?.stop();
    interrupt();
  }

  mount(path: string, content: Blob): void {
    mount(path, content);
  }

  private async provideData(code: string): Promise<void> {
    let hasShownProgress = false;
    try {
      const warnings = await provideData(code, (progress) => {
        hasShownProgress = true;
        void this.page.showProgress(progress);
      });
      for (const warning of warnings) void this.page.warn(warning);
    } finally {
      if (hasShownProgress) void this.page.showProgress(undefined);
    }
  }

  /** A cell that names no data, such as a lesson's first, runs while the data is still being made. */
  private async waitForData(code: string): Promise<void> {
    // A path may be put together from parts, so any mention of the folder waits for all that is on its way.
    if (/\bdata\b/.test(code)) await this.preparing;
    await this.provideData(code);
  }

  private async execute(request: RunRequest, run: CellRun): Promise<void> {
    const { id, number, compiled } = request;
    const scope = {
      exports: this.variables.exports,
      require: await requireOf(compiled.modules),
      // Only a cell's own code gets these timers, because the library's clean-up must go on after a stop.
      setTimeout: this.timers.stoppable(setTimeout, clearTimeout, false),
      setInterval: this.timers.stoppable(setInterval, clearInterval, true),
      clearTimeout: this.timers.untracking(clearTimeout),
      clearInterval: this.timers.untracking(clearInterval),
    };
    if (run.isStopped) throw new Stopped();
    const body = this.variables.declare(compiled.script, number);
    // The body starts on the first line, so that the lines in a stack are the script's own.
    const code = `({ ${Object.keys(scope).join(", ")} }) => (async function () { ${body}\n})()`;
    const start = globalThis.eval(`${code}\n//# sourceURL=${scriptNameOf(id)}`);
    await run.race(start(scope));
    this.variables.complete();
    const result = this.variables.take(LAST_VALUE);
    if (result !== undefined && result !== null && !compiled.isResultShown) console.log(withTablesAsRows(result));
  }

  private stopPoints(): StopPoints {
    const checkStopped = (): void => {
      if (this.latest?.isStopped) throw new Stopped();
    };
    return {
      checkButton: checkStopped,
      checkStopped,
      race: (value, cell = 0, line = 0) => this.latest?.race(value, { cell, line }) ?? value,
    };
  }

  private reportOf(error: unknown, run: CellRun): ErrorReport {
    return errorReport(error, run.awaitsFailedBy(error), this.sources, run.number);
  }

  private reportStray(event: Event, error: unknown): void {
    const run = this.latest;
    if (!run) return;
    event.preventDefault();
    if (!run.isStopped && !(error instanceof Stopped)) run.output.writeError(this.reportOf(error, run));
  }
}
