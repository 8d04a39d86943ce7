// The steps of an RDD that call a user's function, each of which Spark would run as a MapPartitionsRDD.
//
// `map` and its kin call the function once for each value, and hold one chunk at a time. `mapPartitions` calls it once
// for the partition, which is held whole unless the function is an async generator. `reduceByKey` and its kin hold one
// total for each key.

import { deserialize, inspect, isAsyncFunction, isGeneratorFunction } from "#platform";
import { BATCH_OBJECTS } from "../../columns/objects.js";
import type { RddOperator } from "../../plan/rdd.js";
import type { ShippedFunction } from "../../plan/shipped-function.js";
import { messageOf, SparkError } from "../../values/errors.js";
import { contextOf } from "../function-context.js";
import { reviveFunction } from "../revive-function.js";
import { currentTask } from "../task-scope.js";
import { asPair, KeyedPairs } from "./keys.js";

/** One partition's values, a few thousand at a time. */
export type Chunks = AsyncIterable<readonly unknown[]>;

export async function gathered(chunks: Chunks): Promise<unknown[]> {
  const all: unknown[] = [];
  for await (const chunk of chunks) for (const value of chunk) all.push(value);
  return all;
}

function requireIterable(given: unknown): Iterable<unknown> {
  // A string can be iterated, but nobody who returns one means its characters.
  if (typeof given === "object" && given !== null && Symbol.iterator in given) return given as Iterable<unknown>;
  throw new Error(`it must give an array or another iterable, and gave ${inspect(given, { depth: 0 })}.`);
}

/** Adds to the output what one step makes of a value and of the function's result for it. */
type Emit = (output: unknown[], value: unknown, result: unknown) => void;

type EachValueKind = "map" | "filter" | "keyBy" | "mapValues" | "flatMap";

const EMIT: Readonly<Record<EachValueKind, Emit>> = {
  map: (output, _, result) => output.push(result),
  filter(output, value, result) {
    if (result) output.push(value);
  },
  keyBy: (output, value, result) => output.push([result, value]),
  mapValues: (output, value, result) => output.push([asPair(value)[0], result]),
  flatMap(output, _, result) {
    for (const item of requireIterable(result)) output.push(item);
  },
};

async function* eachValue(chunks: Chunks, kind: EachValueKind, shipped: ShippedFunction): Chunks {
  const fn = reviveFunction(shipped.source);
  const context = contextOf(shipped);
  const emit = EMIT[kind];
  for await (const chunk of chunks) {
    let output: unknown[] = [];
    for (const value of chunk) {
      const result = fn(kind === "mapValues" ? asPair(value)[1] : value, context);
      emit(output, value, result instanceof Promise ? await result : result);
      if (output.length < BATCH_OBJECTS) continue;
      yield output;
      output = [];
    }
    yield output;
  }
}

/** Only an async generator can wait for the next values. Any other function gets the partition whole. */
async function* wholePartition(chunks: Chunks, withIndex: boolean, shipped: ShippedFunction): Chunks {
  const fn = reviveFunction(shipped.source);
  async function* streamed(): AsyncIterable<unknown> {
    for await (const chunk of chunks) yield* chunk;
  }
  const isAsyncGenerator = isGeneratorFunction(fn) && isAsyncFunction(fn);
  const values = isAsyncGenerator ? streamed() : await gathered(chunks);
  const args = withIndex ? [currentTask().partitionId, values] : [values];
  const result = await fn(...args, contextOf(shipped));
  const output: unknown[] = [];
  // Two loops, because `for await` over a plain iterable would make a promise for every value.
  if (Symbol.asyncIterator in Object(result)) {
    for await (const value of result as AsyncIterable<unknown>) {
      output.push(value);
      if (output.length === BATCH_OBJECTS) yield output.splice(0);
    }
  } else {
    for (const value of requireIterable(result)) {
      output.push(value);
      if (output.length === BATCH_OBJECTS) yield output.splice(0);
    }
  }
  yield output;
}

/** Combines the values into one total, or with `byKey` into one for each key. */
async function* folded(chunks: Chunks, byKey: boolean, shipped: ShippedFunction, zero?: Uint8Array): Chunks {
  const fn = reviveFunction(shipped.source);
  const context = contextOf(shipped);
  if (isAsyncFunction(fn)) throw new Error("a function that combines values cannot be async.");
  // Each key gets a zero of its own, which the function is free to change.
  const start = (value: unknown): unknown => (zero ? fn(deserialize(zero.slice()), value, context) : value);
  const totals = new KeyedPairs<unknown>();
  for await (const chunk of chunks) {
    for (const item of chunk) {
      const key = byKey ? asPair(item)[0] : 0;
      const value = byKey ? asPair(item)[1] : item;
      const total = totals.find(key);
      if (total) total[1] = fn(total[1], value, context);
      else totals.add(key, start(value));
    }
  }
  yield byKey ? totals.pairs : totals.pairs.map(([, total]) => total);
}

type UserOperator = Extract<RddOperator, { readonly fn: ShippedFunction }>;

function callFunction(chunks: Chunks, operator: UserOperator): Chunks {
  switch (operator.kind) {
    case "map":
    case "filter":
    case "keyBy":
    case "mapValues":
    case "flatMap":
      return eachValue(chunks, operator.kind, operator.fn);
    case "mapPartitions":
    case "mapPartitionsWithIndex":
      return wholePartition(chunks, operator.kind === "mapPartitionsWithIndex", operator.fn);
    case "fold":
    case "foldByKey":
      return folded(chunks, operator.kind === "foldByKey", operator.fn, operator.zero);
  }
}

/** Runs a step, and blames a failure on the function given to the method `name`, unless an earlier step caused it. */
export async function* userStep(chunks: Chunks, operator: UserOperator, name: string): Chunks {
  let failureBelow: unknown;
  async function* watched(): Chunks {
    try {
      yield* chunks;
    } catch (error) {
      failureBelow = error;
      throw error;
    }
  }
  try {
    yield* callFunction(watched(), operator);
  } catch (error) {
    if (error instanceof SparkError || error === failureBelow) throw error;
    throw new SparkError("USER_FUNCTION_FAILED", `The function given to ${name}() failed: ${messageOf(error)}`);
  }
}
