import { isRunning } from "../sources/owners.js";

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
