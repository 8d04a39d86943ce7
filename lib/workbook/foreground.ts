import { execa } from "execa";
import { WorkbookError } from "./errors.js";
import { endProgram, onStop } from "./processes.js";

/** Runs a program on this terminal and gives its exit code. If this process is asked to stop, the program is too. */
export async function runInForeground(
  file: string,
  args: string[],
  options: { cwd: string; env?: Record<string, string> },
): Promise<number> {
  const child = execa(file, args, {
    ...options,
    stdio: ["ignore", "inherit", "inherit"],
    reject: false,
    forceKillAfterDelay: 15_000,
  });
  const stopListening = onStop(() => {
    if (!child.killed) void endProgram(child);
  });
  const result = await child;
  stopListening();
  if (result.exitCode === undefined && !result.isTerminated) throw new WorkbookError(String(result.shortMessage));
  return result.exitCode ?? 1;
}
