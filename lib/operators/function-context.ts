// The executor's side of what a user's function gets from outside: plain values, broadcast variables and accumulators.

import { deserialize } from "#platform";
import type { AccumulatorHandle, BroadcastHandle, ShippedFunction } from "../plan/shipped-function.js";
import { SparkError } from "../values/errors.js";
import { reviveFunction } from "./revive-function.js";
import { currentTask } from "./task-scope.js";

/** This executor's one copy of each broadcast value. */
const broadcastValues = new Map<number, unknown>();

export function forgetBroadcast(id: number): void {
  broadcastValues.delete(id);
}

function copyOf(bytes: Uint8Array, counter: "valueBytesDeserialized" | "broadcastBytesDeserialized"): unknown {
  const { counters } = currentTask();
  const start = performance.now();
  // Typed arrays come back as views of the bytes, which a task could otherwise change for all the others.
  const value = deserialize(bytes.slice());
  counters[counter] += bytes.length;
  counters.executorDeserializeTime += performance.now() - start;
  return value;
}

function broadcastFor({ id, bytes, isDestroyed }: BroadcastHandle, name: string): object {
  if (isDestroyed[0])
    throw new SparkError("INTERNAL_ERROR_BROADCAST", `The broadcast \`${name}\` was used after destroy().`);
  if (!broadcastValues.has(id)) broadcastValues.set(id, copyOf(bytes, "broadcastBytesDeserialized"));
  return { value: broadcastValues.get(id) };
}

function accumulatorFor({ id, zero, addSource }: AccumulatorHandle, name: string): object {
  const { accumulated } = currentTask();
  const add = reviveFunction(addSource);
  return {
    add(term: unknown): void {
      const soFar = accumulated.has(id) ? accumulated.get(id) : structuredClone(zero);
      accumulated.set(id, add(soFar, term));
    },
    get value(): never {
      throw new SparkError(
        "VALUE_NOT_ACCESSIBLE",
        `A task can only add to the accumulator \`${name}\`. Read its value in the driver.`,
      );
    },
  };
}

/**
 * The last argument of a user's function: the task's own copy of its values, its shared variables, and which task it is
 * in.
 */
export function contextOf({ id, values, shared }: ShippedFunction): object {
  const { contexts, partitionId, attemptNumber } = currentTask();
  const context = contexts.get(id) ?? {
    partitionId,
    attemptNumber,
    ...(values && (copyOf(values, "valueBytesDeserialized") as object)),
    ...Object.fromEntries(
      shared.map(([name, handle]) => [
        name,
        handle.kind === "broadcast" ? broadcastFor(handle, name) : accumulatorFor(handle, name),
      ]),
    ),
  };
  contexts.set(id, context);
  return context;
}
