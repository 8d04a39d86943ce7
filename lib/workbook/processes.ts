export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0); // Signal 0 only asks.
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Calls `handler` instead of dying when this process is asked to stop, until the returned function is called. */
export function onStop(handler: () => void): () => void {
  STOP_SIGNALS.forEach((signal) => process.on(signal, handler));
  return () => STOP_SIGNALS.forEach((signal) => process.off(signal, handler));
}
