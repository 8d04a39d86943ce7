import type { Settings } from "../plan/settings.js";
import { SparkError } from "../values/errors.js";
import { formatBytes } from "../values/format.js";
import type { SizeLimit } from "./task.js";
import { host, threads } from "#platform";

/** A block says its size in 31 bits, and joining pieces into one can add codes to their strings. */
const MOST_BLOCK_BYTES = 2 ** 30;

const counted = (limit: Omit<SizeLimit, "total">): SizeLimit => ({
  ...limit,
  total: new BigInt64Array(threads.sharedMemory(8)),
});

const receivedBytes = new WeakMap<SizeLimit, number>();

/**
 * Counts a task's result as it reaches the driver. Under Node the tasks share one total, and stop before they pass the
 * limit. In a browser an executor counts only its own results, so only the driver sees them all.
 */
export function countReceived(limit: SizeLimit, bytes: number): void {
  const total = (receivedBytes.get(limit) ?? 0) + bytes;
  receivedBytes.set(limit, total);
  if (total > limit.bytes) throw new SparkError(limit.condition, limit.problem);
}

/** As in Spark, 0 means no limit. */
const maxResultSize = (settings: Settings): number => settings["spark.driver.maxResultSize"] || Infinity;

export function resultLimit(settings: Settings): SizeLimit {
  const bytes = maxResultSize(settings);
  return counted({
    bytes,
    condition: "RESULT_TOO_LARGE",
    problem:
      `The total size of the results is bigger than spark.driver.maxResultSize (${formatBytes(bytes)}). ` +
      "Bring back fewer rows with take(), limit() or an aggregate, or write them to files instead.",
  });
}

/** A broadcast passes through the driver, and must then fit in each executor. */
export function broadcastLimit(settings: Settings, executorBytes: number): SizeLimit {
  const caps: [number, string][] = [
    [executorBytes, "the usable part of spark.executor.memory"],
    [maxResultSize(settings), "spark.driver.maxResultSize"],
    [settings["spark.sql.maxBroadcastTableSize"], "spark.sql.maxBroadcastTableSize"],
    [MOST_BLOCK_BYTES, "the most that one broadcast can hold here"],
  ];
  const [[bytes, name]] = caps.sort(([a], [b]) => a - b);
  return counted({
    bytes,
    condition: "BROADCAST_TOO_LARGE",
    problem:
      `Cannot broadcast a table that is larger than ${name} (${formatBytes(bytes)}). Files are often far smaller than their rows. ` +
      "Drop the broadcast hint or set spark.sql.autoBroadcastJoinThreshold to -1, or shrink that side with a filter and a select.",
  });
}

/** Running out of heap would end the process, and a notebook's kernel with it. */
export function requireHeapFor(bytes: number, what: string, advice: string): void {
  const { limit, used } = host.heapBytes();
  if (bytes < limit - Math.min(used, limit / 2)) return;
  throw new SparkError(
    "RESULT_TOO_LARGE",
    `As JavaScript objects, ${what} would take about ${formatBytes(bytes)}, more than the driver has room for. ${advice}`,
  );
}
