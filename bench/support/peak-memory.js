import { readFileSync } from "node:fs";

/** The most memory that this process has held. On Linux, `maxRSS` would start at the size of the process that started it. */
export function peakBytes() {
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  const [, kilobytes] = /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
  return 1024 * Number(kilobytes);
}
