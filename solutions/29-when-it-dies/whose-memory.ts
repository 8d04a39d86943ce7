// The words tell the JVM from Python, and the place tells the two heaps apart: an executor's error is reported by a
// task, and the driver's by none. A process that is killed says nothing, so only its exit code is left.

import type { Application } from "shufflebook";

export function whoseMemory({ jobs, executors }: Application): string {
  const failures = jobs.flatMap(({ tasks }) => tasks).flatMap(({ log }) => log?.failure ?? []);
  if (failures.some(({ exception }) => exception === "java.lang.OutOfMemoryError")) return "executor";
  if (jobs.some(({ log }) => log.failure?.includes("OutOfMemoryError"))) return "driver";
  if (failures.some(({ message }) => message.includes("MemoryError"))) return "python";
  if (executors.some(({ removalReason }) => removalReason?.includes("code 137"))) return "overhead";
  return "nobody";
}
