// All that the harness needs of vitest. In a browser, test-runner.browser.ts takes this file's place.
import { basename, dirname, fileURLToPath, host, join } from "#platform";
import { test } from "vitest";
import type { TestBody } from "./test-body.js";

export function registerTest(title: string, body: TestBody): void {
  test(title, ({ task, skip }) => body({ note: (notes) => void Object.assign(task.meta, notes), skip: () => skip() }));
}

/** Loads the learner's file, or its starter or solution when the grader is asked for those. */
export function importCode(graderUrl: string): Promise<unknown> {
  const grader = fileURLToPath(graderUrl);
  const folder = host.variable("SHUFFLEBOOK_GRADE") ?? "exercises";
  const name = basename(grader).replace(".test.ts", ".ts");
  return import(join(grader, "../../..", folder, basename(dirname(grader)), name));
}
