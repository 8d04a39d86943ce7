// TypeScript's watcher reacts to a changed file by setting a timer. tslab replaces the timers with one slot, whose
// callback it runs when it compiles the next cell, and throws if a second timer is set while the slot is taken. But the
// watcher has two timers: one to update the program, and one to look again for imports that were not found. A file that
// appears in a watched folder sets the second, after which no cell would ever compile.
import type { WatchHost } from "typescript";

/** Lets any number of the watcher's timers wait in tslab's one slot. */
export function shareTimerSlot(host: WatchHost): void {
  const takeSlot = host.setTimeout?.bind(host);
  const pending = new Set<() => void>();
  let isSlotTaken = false;

  function runPending(): void {
    // A timer may set another, which this loop then runs too.
    for (const timer of pending) {
      pending.delete(timer);
      timer();
    }
    isSlotTaken = false;
  }

  host.setTimeout = (callback, milliseconds, ...args) => {
    const timer = (): void => callback(...args);
    pending.add(timer);
    if (!isSlotTaken) takeSlot?.(runPending, milliseconds);
    isSlotTaken = true;
    return timer;
  };
  host.clearTimeout = (timer) => void pending.delete(timer);
}
