// What a cell's code finds in place of some of Node's globals.
import { runningCell } from "../../platform/node/display.js";
import { COMPILER_HELPERS, IMPORT_HELPER, importModule } from "../../operators/revive-function.js";
import type { CellRun } from "./cell-run.js";
import { requireForCells } from "./tslab.js";

/** The run of the cell that started the code which is running now. */
export const currentRun = (): CellRun | undefined => runningCell.getStore() as CellRun | undefined;

type Timer = NodeJS.Timeout & NodeJS.Immediate;

/** For each pending timer, the function that takes the timer off its cell's list of unfinished work. */
const untrackers = new WeakMap<Timer, () => void>();

/** Wraps one of Node's functions that set a timer, so that the stop button clears the timer. */
function stoppable<Start extends object>(start: Start, clear: (timer: Timer) => void, repeats: boolean): Start {
  return new Proxy(start, {
    apply(target, self, [callback, ...rest]): Timer {
      function fire(this: Timer, ...args: unknown[]): void {
        if (!repeats) untrackers.get(timer)?.();
        callback.apply(this, args);
      }
      // A callback that is not a function is passed on as it is, so that Node reports it in its own words.
      const given = typeof callback === "function" ? fire : callback;
      const timer: Timer = Reflect.apply(target as () => Timer, self, [given, ...rest]);
      const untrack = currentRun()?.track(() => clear(timer));
      if (untrack) untrackers.set(timer, untrack);
      return timer;
    },
  });
}

/** Wraps one of Node's functions that clear a timer, so that the cell stops counting the timer as unfinished work. */
function untracking(clear: (timer: Timer) => void): (timer: Timer) => void {
  return (timer) => {
    untrackers.get(timer)?.();
    clear(timer);
  };
}

/**
 * What `require` fails with for a module with a top-level await, and for a package that offers itself to `import`
 * alone.
 */
const NEEDS_IMPORT: unknown[] = ["ERR_REQUIRE_ASYNC_MODULE", "ERR_PACKAGE_PATH_NOT_EXPORTED"];

/**
 * Only `require` finds the TypeScript files that tslab has compiled, and only `import` loads a module with a top-level
 * await.
 */
async function importInCell(name: string): Promise<unknown> {
  const asNamespace = COMPILER_HELPERS.__importStar as (loaded: unknown) => unknown;
  try {
    return asNamespace(requireForCells()(String(name)));
  } catch (error) {
    if (!NEEDS_IMPORT.includes((error as NodeJS.ErrnoException).code)) throw error;
    return importModule(String(name));
  }
}

/** Only a cell's own code gets these timers. The library keeps Node's, because its clean-up must go on after a stop. */
export const CELL_SCOPE = {
  setTimeout: stoppable(setTimeout, clearTimeout, false),
  setInterval: stoppable(setInterval, clearInterval, true),
  setImmediate: stoppable(setImmediate, clearImmediate, false),
  clearTimeout: untracking(clearTimeout),
  clearInterval: untracking(clearInterval),
  clearImmediate: untracking(clearImmediate),
};

/** Files that a cell imports are compiled as it is, so the helper for `import()` has to be a true global. */
export function installImportHelper(): void {
  Object.assign(globalThis, { [IMPORT_HELPER]: importInCell });
}
