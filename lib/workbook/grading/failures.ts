// How a report words what went wrong, wherever the grader ran.
import type { Report } from "./result.js";

/** The report on code that could not be graded. */
export const failure = (problem: string): Report => ({ checks: [], problem, printed: "" });

export function tooSlow(path: string, seconds: number, howToAllowLonger: string): Report {
  return failure(
    `${path} was still running after ${seconds} s, so it was stopped.\n` +
      `Look for a loop that never ends or a promise that never settles.\n${howToAllowLonger}`,
  );
}

export interface Thrown {
  readonly message?: string;
  /** The line of the learner's file, if that file is in the error's stack. */
  readonly line?: number;
}

/** Each message once, without its stack. */
export function describeThrown(path: string, errors: readonly Thrown[]): string {
  const messages = errors.map(
    ({ message = "It threw something that is not an Error.", line }) =>
      message.trim() + (line ? `\n(${path}, line ${line})` : ""),
  );
  return [...new Set(messages)].join("\n\n");
}

const MAX_PRINTED = 4000;

/** Keeps the start of what a learner's code prints. */
export class Printed {
  private text = "";

  add(text: string): void {
    if (this.text.length <= MAX_PRINTED) this.text += text;
  }

  toString(): string {
    return this.text.length > MAX_PRINTED ? `${this.text.slice(0, MAX_PRINTED)}\n… and more` : this.text.trimEnd();
  }
}
