// Decides which of a lesson's cells run, and in what order, and says how it went.
//
// The reader's requests wait in a queue. A request for one cell first runs each cell above it that has not run in its
// present form, since the cell may need their variables. A cell that has failed counts as run, as it does in a
// notebook: the reader has seen its error, and may go on without it.
import type { CellSession, LiveOutput, Outcome } from "../cells/session.js";

export interface RunnableCell {
  /** The cell's place among the lesson's code cells, from 1. */
  readonly number: number;
  readonly code: string;
  /** Says why the cell has not started yet, or with nothing that it no longer waits. */
  showWaiting(reason?: string): void;
  /** Says why the cell will not start. */
  showBlocked(reason: string): void;
  /** Clears the way for a run, and gives the function that shows its outputs. */
  showRunning(): (output: LiveOutput) => void;
  showOutcome(outcome: Outcome): void;
}

export interface RunnerStatus {
  readonly text: string;
  readonly isBusy: boolean;
  /** The number of the cell that has ended the run. */
  readonly failedCell?: number;
}

type Request = RunnableCell | "all";

const STOPPED = "Stopped. Your variables are kept.";
const RESTARTED = "Stopped. The engine had to be ended, so earlier cells will run again.";

export class LessonRunner {
  private readonly queue: Request[] = [];
  /** For each cell that has run in the present worker, the code that it had then. */
  private readonly lastRun = new Map<RunnableCell, string>();
  private current?: Request;
  private draining: Promise<void> = Promise.resolve();
  private isPrepared = false;
  private isStopping = false;

  constructor(
    private readonly cells: readonly RunnableCell[],
    private readonly session: Pick<CellSession, "prepare" | "run" | "stop">,
    private readonly showStatus: (status: RunnerStatus) => void,
  ) {}

  /** Runs one cell or all, after any that are waiting. Settles when the queue is empty. */
  request(request: Request): Promise<void> {
    const isRepeat = this.queue.includes(request) || (request === "all" && this.current === "all");
    if (isRepeat || this.isStopping) return this.draining;
    this.queue.push(request);
    if (request !== "all") request.showWaiting("Waiting");
    if (!this.current) this.draining = this.drain();
    return this.draining;
  }

  async stop(): Promise<void> {
    const hasWorker = this.isPrepared || this.current !== undefined;
    if (this.isStopping || !hasWorker) return;
    this.isStopping = true;
    this.showStatus({ text: "Stopping", isBusy: true });
    await Promise.all([this.session.stop(), this.draining]);
    this.isStopping = false;
    this.showStatus({ text: this.isPrepared ? STOPPED : RESTARTED, isBusy: false });
  }

  /** Notes that the worker has ended, with all that the cells had made. */
  forgetRuns(): void {
    this.lastRun.clear();
    this.isPrepared = false;
  }

  private async drain(): Promise<void> {
    let goesOn = true;
    while (goesOn && this.queue.length > 0) {
      this.current = this.queue.shift() as Request;
      goesOn = await this.fulfil(this.current);
    }
    this.current = undefined;
    for (const request of this.queue.splice(0)) if (request !== "all") request.showWaiting();
  }

  /** Gives whether every cell ran. */
  private async fulfil(request: Request): Promise<boolean> {
    if (!this.isPrepared) this.session.prepare(this.cells.map(({ code }) => code).join("\n"));
    this.isPrepared = true;
    const target = request === "all" ? undefined : request;
    for (const cell of this.cells.slice(0, target?.number)) {
      const isNeededFirst = target !== undefined && cell !== target;
      if (isNeededFirst && this.lastRun.get(cell) === cell.code) continue;
      if (isNeededFirst) target.showWaiting(`Running cell ${cell.number} first`);
      const outcome = await this.runCell(cell);
      if (outcome === "ran" && !this.isStopping) continue;
      if (isNeededFirst) target.showWaiting();
      if (this.isStopping) return false;
      if (isNeededFirst) target.showBlocked(`Did not run: cell ${cell.number} failed`);
      this.showStatus({ text: `Cell ${cell.number} failed`, isBusy: false, failedCell: cell.number });
      return false;
    }
    this.showStatus({ text: target ? `Cell ${target.number} ran` : "Every cell ran", isBusy: false });
    return true;
  }

  private async runCell(cell: RunnableCell): Promise<Outcome> {
    const { number, code } = cell;
    this.showStatus({ text: `Running cell ${number} of ${this.cells.length}`, isBusy: true });
    const earlierCells = this.cells.slice(0, number - 1).map((earlier) => earlier.code);
    this.lastRun.delete(cell);
    const outcome = await this.session.run(code, cell.showRunning(), { number, earlierCells });
    // A worker that was ended just after the run has taken its variables along.
    if ((outcome === "ran" || outcome === "failed") && this.isPrepared) this.lastRun.set(cell, code);
    cell.showOutcome(outcome);
    return outcome;
  }
}
