// The batches of an RDD, which carry JavaScript values in place of columns.

import { deserialize, serialize } from "#platform";
import { messageOf, SparkError } from "../values/errors.js";
import type { Batch } from "./vector.js";

/** An RDD's operators hand on this many values at a time. */
export const BATCH_OBJECTS = 8192;

export const objectBatch = (objects: readonly unknown[]): Batch => ({ length: objects.length, columns: [], objects });

/** A batch's values. Serialized values are deserialized on each call, so no task sees another's changes to them. */
export function objectsOf({ objects = [] }: Batch): readonly unknown[] {
  return objects instanceof Uint8Array ? (deserialize(new Uint8Array(objects)) as unknown[]) : objects;
}

export function serializedObjects({ objects }: Batch): Uint8Array {
  try {
    return objects instanceof Uint8Array ? objects : serialize(objects);
  } catch (error) {
    throw new SparkError(
      "NOT_SERIALIZABLE",
      `An RDD's values must be plain data to be shuffled, cached or collected: ${messageOf(error)}`,
    );
  }
}

export function* inObjectBatches(objects: readonly unknown[]): Iterable<Batch> {
  for (let start = 0; start < objects.length; start += BATCH_OBJECTS)
    yield objectBatch(objects.slice(start, start + BATCH_OBJECTS));
}
