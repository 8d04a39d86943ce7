import type { CellRun } from "./cell-run.js";

/** Makes the timers that a cell sets part of its run, so that the stop button clears them. */
export class CellTimers {
  /** For each pending timer, the function that takes the timer off its cell's list of unfinished work. */
  private readonly untrackers = new Map<unknown, () => void>();

  constructor(private readonly currentRun: () => CellRun | undefined) {}

  /** Wraps a function that sets a timer. */
  stoppable<Start extends object, Timer>(start: Start, clear: (timer: Timer) => void, repeats: boolean): Start {
    const forget = (timer: Timer): void => this.forget(timer);
    return new Proxy(start, {
      apply: (target, _, [callback, ...rest]): Timer => {
        function fire(this: unknown, ...args: unknown[]): void {
          if (!repeats) forget(timer);
          callback.apply(this, args);
        }
        // A callback that is not a function is passed on as it is, so that the platform reports it in its own words.
        const given = typeof callback === "function" ? fire : callback;
        const timer: Timer = Reflect.apply(target as () => Timer, globalThis, [given, ...rest]);
        const untrack = this.currentRun()?.track(() => this.untracking(clear)(timer));
        if (untrack) this.untrackers.set(timer, untrack);
        return timer;
      },
    });
  }

  /** Wraps a function that clears a timer, so that the cell stops counting the timer as unfinished work. */
  untracking<Timer>(clear: (timer: Timer) => void): (timer: Timer) => void {
    return (timer) => {
      this.forget(timer);
      clear(timer);
    };
  }

  private forget(timer: unknown): void {
    this.untrackers.get(timer)?.();
    this.untrackers.delete(timer);
  }
}
