// A browser has no vitest. The tests are only listed here, and the worker that loaded the grader runs them.
import type { TestBody } from "./test-body.js";

export const registeredTests = new Map<string, TestBody>();

let loadCode: (() => Promise<unknown>) | undefined;

/** A worker grades one piece of code, and says here how to load it. */
export function loadCodeWith(load: () => Promise<unknown>): void {
  loadCode = load;
}

export function registerTest(title: string, body: TestBody): void {
  registeredTests.set(title, body);
}

export async function importCode(graderUrl: string): Promise<unknown> {
  if (!loadCode) throw new Error(`${graderUrl} was given no code to grade.`);
  return loadCode();
}
