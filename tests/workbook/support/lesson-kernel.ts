import { afterAll, expect } from "vitest";
import type { Kernel } from "../../../lib/workbook/kernel/client.js";
import { RESET_COMMAND } from "../../../lib/workbook/kernel/spec.js";
import { executeIn, executeNotebook, startKernelFor } from "../../../lib/workbook/notebooks/execute.js";
import type { Notebook } from "../../../lib/workbook/notebooks/notebook.js";
import { IS_THOROUGH } from "../../support/thorough.js";

/** Ends the sessions that a lesson has left running. A kernel's variables are the properties of `exports`. */
const STOP_SESSIONS = `
  import { SparkSession } from "shufflebook";
  for (const name of Object.getOwnPropertyNames(exports)) {
    if (exports[name] instanceof SparkSession) await exports[name].stop();
  }
  if (SparkSession.getActiveSession()) throw new Error("The next lesson would get this one's session.");`;

/**
 * Gives a function that runs a lesson in `root`. Starting a kernel costs as much as a small lesson, so in the usual run they share
 * one, which forgets each lesson's sessions, variables and imports. In a thorough run each has its own, as a learner's does.
 */
export function lessonRunner(root: string): (lesson: Notebook, path: string) => Promise<Notebook> {
  let kernel: Kernel | undefined;
  afterAll(() => kernel?.stop());

  return async (lesson, path) => {
    const run = { root, path, quick: true };
    if (IS_THOROUGH) return executeNotebook(lesson, run);

    kernel ??= await startKernelFor(run);
    try {
      const executed = await executeIn(kernel, lesson, run);
      for (const cell of [STOP_SESSIONS, RESET_COMMAND]) {
        const { reply } = await kernel.execute(cell, 100);
        expect(reply).toMatchObject({ status: "ok" });
      }
      return executed;
    } catch (error) {
      // A lesson that has failed may have left the kernel in any state, so the next one gets a new kernel.
      await kernel.stop();
      kernel = undefined;
      throw error;
    }
  };
}
