// A browser cannot follow a value through awaits, as Node's AsyncLocalStorage does. Here a scope's value holds for all the
// worker's code until the scope's promise settles. That is the same thing while scopes nest or take turns. Two that run
// side by side would see each other's values, so they are refused.
import type { AsyncScope } from "../contract.js";

function sideBySide(): Error {
  return new Error(
    "In a browser, two calls of conf.during() or jobOf() cannot run side by side. Await each before you start the next.",
  );
}

export class SequentialScope<Value> implements AsyncScope<Value> {
  /** The scopes that have not ended, outermost first. */
  private open: { readonly value: Value }[] = [];
  /** Whether a scope has just given its caller a promise, and that caller has not paused since. */
  private isJustStarted = false;

  run<Result>(value: Value, work: () => Result): Result {
    if (this.isJustStarted) throw sideBySide();
    const scope = { value };
    this.open.push(scope);
    // This is queued before `work` can queue anything, so it runs before `work` goes on from its first await.
    queueMicrotask(() => {
      this.isJustStarted = false;
    });
    let isWaiting = false;
    try {
      const result = work();
      if (!(result instanceof Promise)) return result;
      isWaiting = true;
      this.isJustStarted = true;
      return this.endAfter(result, scope) as Result;
    } finally {
      if (!isWaiting) this.end(scope);
    }
  }

  getStore(): Value | undefined {
    return this.open.at(-1)?.value;
  }

  disable(): void {
    this.open = [];
  }

  private async endAfter(result: Promise<unknown>, scope: object): Promise<unknown> {
    try {
      const value = await result;
      // A scope that began later and is still open has shared its value with this one's work.
      if (this.open.slice(0, -1).some((outer) => outer === scope)) throw sideBySide();
      return value;
    } finally {
      this.end(scope);
    }
  }

  private end(scope: object): void {
    this.open = this.open.filter((other) => other !== scope);
  }
}
