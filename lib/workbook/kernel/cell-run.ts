import type { RunningJob } from "../../records/job.js";
import type { RunningCell, WriteDisplayData } from "../../platform/node/display.js";
import type { ErrorReport, Place } from "./traceback.js";

/** Writes to a cell's output. The functions still work after the cell has ended, for whatever it left running. */
export interface CellOutput {
  readonly writeDisplayData: WriteDisplayData;
  writeStream(name: "stdout" | "stderr", text: string): void;
  writeError(report: ErrorReport): void;
}

/** What is thrown in a cell's code to end it. */
export class Stopped extends Error {
  override readonly name = "Stopped";
}

const STOP_REASON = "the kernel was interrupted";

/** One run of a cell, and the work that it has under way: its awaits, its timers and its jobs. */
export class CellRun implements RunningCell {
  /** The runs that have work under way. Most end with their cell, but one may have left a timer or a loop behind. */
  static readonly busy = new Set<CellRun>();

  readonly writeDisplayData: WriteDisplayData;
  isStopped = false;
  /** For each piece of work, the function that ends it. */
  private readonly cancellers = new Set<() => void>();
  private readonly jobs = new Set<RunningJob>();
  private lastFailure?: { readonly error: unknown; readonly awaits: Place[] };

  constructor(
    readonly number: number,
    readonly output: CellOutput,
  ) {
    this.writeDisplayData = output.writeDisplayData;
  }

  /**
   * Registers a piece of work. `end` is called when the run is stopped, or at once if it has been stopped already.
   * Call the returned function when the work has finished by itself.
   */
  track(end: () => void): () => void {
    if (this.isStopped) end();
    else {
      this.cancellers.add(end);
      CellRun.busy.add(this);
    }
    return () => {
      this.cancellers.delete(end);
      if (this.cancellers.size === 0) CellRun.busy.delete(this);
    };
  }

  /** Makes a job part of this run, so that the stop button cancels it. */
  adopt(job: RunningJob): void {
    const untrack = this.track(() => job.cancel(STOP_REASON));
    this.jobs.add(job);
    void job.ended.then(() => {
      untrack();
      this.jobs.delete(job);
    });
  }

  /** Settles as `value` does, unless the run is stopped first. */
  race(value: unknown, place?: Place): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const untrack = this.track(() => reject(new Stopped()));
      Promise.resolve(value).then(
        (result) => {
          untrack();
          resolve(result);
        },
        (error) => {
          untrack();
          if (place) this.noteFailure(error, place);
          reject(error);
        },
      );
    });
  }

  /** The awaits that this error has passed through, innermost first. */
  awaitsFailedBy(error: unknown): readonly Place[] {
    return this.lastFailure && this.lastFailure.error === error ? this.lastFailure.awaits : [];
  }

  stop(): void {
    this.isStopped = true;
    CellRun.busy.delete(this);
    for (const end of this.cancellers) end();
    this.cancellers.clear();
  }

  async jobsEnded(): Promise<void> {
    await Promise.all([...this.jobs].map(({ ended }) => ended));
  }

  private noteFailure(error: unknown, place: Place): void {
    this.lastFailure = { error, awaits: [...this.awaitsFailedBy(error), place] };
  }
}
