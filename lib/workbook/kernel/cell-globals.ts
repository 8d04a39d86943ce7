// What a cell's code finds in place of some of Node's globals.
import { runningCell } from "../../platform/node/display.js";
import { COMPILER_HELPERS, importModule } from "../../operators/revive-function.js";
import { IMPORT_HELPER } from "../../plan/shipped-function.js";
import type { CellRun } from "./cell-run.js";
import { CellTimers } from "./cell-timers.js";
import { requireForCells } from "./tslab.js";

/** The run of the cell that started the code which is running now. */
export const currentRun = (): CellRun | undefined => runningCell.getStore() as CellRun | undefined;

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

const timers = new CellTimers(currentRun);

/** Only a cell's own code gets these timers. The library keeps Node's, because its clean-up must go on after a stop. */
export const CELL_SCOPE = {
  setTimeout: timers.stoppable(setTimeout, clearTimeout, false),
  setInterval: timers.stoppable(setInterval, clearInterval, true),
  setImmediate: timers.stoppable(setImmediate, clearImmediate, false),
  clearTimeout: timers.untracking(clearTimeout),
  clearInterval: timers.untracking(clearInterval),
  clearImmediate: timers.untracking(clearImmediate),
};

/** Files that a cell imports are compiled as it is, so the helper for `import()` has to be a true global. */
export function installImportHelper(): void {
  Object.assign(globalThis, { [IMPORT_HELPER]: importInCell });
}
