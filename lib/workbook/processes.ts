import { execa } from "execa";
import { isRunning } from "../platform/node/writers.js";

/** Calls `handler` once the process that started this one has gone, unless the returned function is called first. */
export function onOrphaned(handler: () => void): () => void {
  const parent = process.ppid;
  const poll = setInterval(() => {
    if (process.ppid === parent && isRunning(parent)) return;
    clearInterval(poll);
    handler();
  }, 1000).unref();
  return () => clearInterval(poll);
}

/**
 * Ends a program that this process started. On Windows that is often a batch file or a launcher, so its whole process
 * tree is ended, or Spark's Java would go on running. Elsewhere the program gets a signal and ends its own children.
 */
export async function endProgram(
  child: { readonly pid?: number; kill(): boolean },
  platform = process.platform,
): Promise<void> {
  if (platform === "win32" && child.pid !== undefined)
    await execa("taskkill", ["/pid", String(child.pid), "/t", "/f"], { reject: false });
  child.kill();
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Calls `handler` instead of dying when this process is asked to stop, until the returned function is called. */
export function onStop(handler: () => void): () => void {
  STOP_SIGNALS.forEach((signal) => process.on(signal, handler));
  // npm runs a script through a shell, which dies of a signal sent to npm without passing it on.
  const stopPolling = process.env.npm_lifecycle_event ? onOrphaned(handler) : undefined;
  return () => {
    STOP_SIGNALS.forEach((signal) => process.off(signal, handler));
    stopPolling?.();
  };
}
