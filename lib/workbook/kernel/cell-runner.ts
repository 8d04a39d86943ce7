import { AsyncResource } from "node:async_hooks";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { Script } from "node:vm";
import { runningCell } from "../../platform/node/display.js";
import { CELL_SCOPE, currentRun, installImportHelper } from "./cell-globals.js";
import { CellRun, Stopped, type CellOutput } from "./cell-run.js";
import type { CellCompiler, CompiledCell } from "./compiler.js";
import { routeOutput } from "./route-output.js";
import { RESET_COMMAND } from "./spec.js";
import { takePress, watchStopButton } from "./stop-button.js";
import { STOP_POINTS, type StopPoints } from "./stop-points.js";
import { errorReport, scriptNameOf, type CellSource, type ErrorReport } from "./traceback.js";
import { jupyter, requireForCells } from "./tslab.js";
import { Variables } from "./variables.js";
import { withTablesAsRows } from "./print-tables.js";

/** Long enough for a stuck executor to hand its cache to a new thread, or to be terminated if it cannot. */
const MILLISECONDS_FOR_JOBS_TO_END = 15_000;

const RESTART = "choose Kernel > Restart Kernel and run the cells again. Your code, files and tables stay.";
const STOPPED = "This cell's work has ended.";
const JOB_GOES_ON = `A task of this cell is inside a call that cannot be ended. If later cells hang, ${RESTART}`;
const CELL_GOES_ON = `Stop cannot reach this cell, which is inside one long call, such as a regular expression. Wait, or ${RESTART}\n`;

/** Runs cells one at a time, and ends their work when the stop button is pressed. */
export class CellRunner {
  private variables = new Variables();
  private readonly sources = new Map<number, CellSource>();
  private latest?: CellRun;
  private isRunning = false;

  constructor(private readonly compiler: CellCompiler) {}

  /** Takes over what the whole process shares: the stop signal, the console and errors that nothing caught. */
  async install(): Promise<void> {
    // The engine's own frames would otherwise push the cell's out of a stack.
    Error.stackTraceLimit = 100;
    Object.assign(globalThis, { [STOP_POINTS]: this.stopPoints() });
    installImportHelper();
    await watchStopButton(
      () => this.stopAll(),
      () => this.latest?.output.writeStream("stderr", CELL_GOES_ON),
    );
    routeOutput(() => this.latest);
    process.on("uncaughtException", (error) => this.reportStray(error));
    process.on("unhandledRejection", (error) => this.reportStray(error));
  }

  /** Runs a cell, and gives the report of its failure if it fails. */
  async run(text: string, number: number, output: CellOutput): Promise<ErrorReport | undefined> {
    // A press that came while the kernel was idle is not meant for this cell.
    this.noticePress();
    const run = new CellRun(number, output);
    this.latest = run;
    this.isRunning = true;
    jupyter.lastWriteDisplayData = output.writeDisplayData;
    try {
      await runningCell.run(run, () => this.compileAndRun(text, run));
      return undefined;
    } catch (error) {
      return run.isStopped ? await stopReport(run) : this.reportOf(error, run);
    } finally {
      this.isRunning = false;
    }
  }

  private async compileAndRun(text: string, run: CellRun): Promise<void> {
    if (text.trim() === RESET_COMMAND) return this.forgetVariables();
    const cell = await this.compiler.compile(text, run.number);
    if (!cell) return;
    this.sources.set(run.number, cell);
    await run.race(this.start(cell, run));
    this.variables.complete();
    if (!cell.resultName) return;
    const result = this.variables.take(cell.resultName);
    if (result !== undefined && result !== null && !cell.isResultShown) console.log(withTablesAsRows(result));
  }

  private forgetVariables(): void {
    this.compiler.executor.reset();
    this.variables = new Variables();
  }

  /**
   * Runs a cell up to its first await. Until then the signal can end any code at all, and after it only at a stop
   * point.
   */
  private start(cell: CompiledCell, run: CellRun): Promise<void> {
    const scope = { ...CELL_SCOPE, exports: this.variables.exports, require: requireForCells() };
    Object.assign(globalThis, { __cellScope: scope });
    const body = this.variables.declare(cell.script, cell.number);
    const code = `(({ ${Object.keys(scope).join(", ")} }) => (async function () {\n${body}\n})())(__cellScope)`;
    const script = new Script(code, { filename: scriptNameOf(cell.number), lineOffset: -1 });
    this.noticePress();
    if (run.isStopped) throw new Stopped();
    try {
      // Code that the signal ends runs no `finally`, so it never leaves a `conf.during` that it had entered. Those
      // settings are attached to the current async resource, so the cell gets one that is thrown away afterwards.
      return new AsyncResource("Cell").runInAsyncScope(() => script.runInThisContext({ breakOnSigint: true }));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") this.stopAll();
      throw error;
    }
  }

  private stopPoints(): StopPoints {
    const checkStopped = (): void => {
      this.noticePress();
      if (currentRun()?.isStopped) throw new Stopped();
    };
    return {
      checkButton: () => {
        if (this.noticePress()) throw new Stopped();
      },
      checkStopped,
      race: (value, cell, line = 0) => {
        this.noticePress();
        return currentRun()?.race(value, cell === undefined ? undefined : { cell, line }) ?? value;
      },
    };
  }

  /** Stops the cells if the button has been pressed, and gives whether it has. */
  noticePress(): boolean {
    const isPressed = takePress();
    if (isPressed) this.stopAll();
    return isPressed;
  }

  /**
   * Stops every cell that has work under way, since the button is the only way to end what an earlier one left running.
   */
  private stopAll(): void {
    const runs = [...CellRun.busy, currentRun(), this.isRunning ? this.latest : undefined];
    for (const run of runs) run?.stop();
    // The library listens for SIGINT, which our thread catches in Node's place, so the event is raised by hand.
    process.emit("SIGINT");
  }

  private reportOf(error: unknown, run: CellRun): ErrorReport {
    return errorReport(error, run.awaitsFailedBy(error), this.sources, run.number);
  }

  /** An error that nothing awaited goes under the cell whose code it came from. */
  private reportStray(error: unknown): void {
    const run = currentRun() ?? this.latest;
    if (!run) throw error;
    if (!run.isStopped && !(error instanceof Stopped)) run.output.writeError(this.reportOf(error, run));
  }
}

/** Waits until a stopped cell's jobs have ended, so that the next cell finds the executors free. */
async function stopReport(run: CellRun): Promise<ErrorReport> {
  // The cell's `finally` blocks run first.
  await nextTurn();
  const tooLong = sleep(MILLISECONDS_FOR_JOBS_TO_END, JOB_GOES_ON, { ref: false });
  const evalue = await Promise.race([run.jobsEnded().then(() => STOPPED), tooLong]);
  return { ename: "Stopped", evalue, traceback: [`Stopped. ${evalue}`] };
}
