import { inspect, types } from "node:util";
import { deserialize } from "node:v8";
import { BATCH_OBJECTS } from "../../columns/objects.js";
import type { RddOperator } from "../../plan/rdd.js";
import type { ShippedFunction } from "../../plan/shipped-function.js";
import { messageOf, SparkError } from "../../values/errors.js";
import { contextOf } from "../function-context.js";
import { reviveFunction } from "../revive-function.js";
import { currentTask } from "../task-scope.js";
import { asPair, KeyedPairs } from "./keys.js";

// The steps of an RDD that call a user's function.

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

type Keep = (output: unknown[], value: unknown, result: unknown) => unknown;

const KEEP: Readonly<Record<string, Keep>> = {
  map: (output, _, result) => output.push(result),
  filter: (output, value, result) => result && output.push(value),
  keyBy: (output, value, result) => output.push([result, value]),
  mapValues: (output, value, result) => output.push([asPair(value)[0], result]),
  flatMap(output, _, result) {
    for (const item of requireIterable(result)) output.push(item);
  },
};

async function* eachValue(chunks: Chunks, kind: string, shipped: ShippedFunction): Chunks {
  const [fn, context, keep] = [reviveFunction(shipped.source), contextOf(shipped), KEEP[kind]];
  for await (const chunk of chunks) {
    let output: unknown[] = [];
    for (const value of chunk) {
      const result = fn(kind === "mapValues" ? asPair(value)[1] : value, context);
      keep(output, value, result instanceof Promise ? await result : result);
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
  const values = types.isGeneratorFunction(fn) && types.isAsyncFunction(fn) ? streamed() : await gathered(chunks);
  const result = await fn(...(withIndex ? [currentTask().partitionId] : []), values, contextOf(shipped));
  const output: unknown[] = [];
  if (Symbol.asyncIterator in Object(result)) {
    for await (const value of result as AsyncIterable<unknown>)
      if (output.push(value) === BATCH_OBJECTS) yield output.splice(0);
  } else for (const value of requireIterable(result)) if (output.push(value) === BATCH_OBJECTS) yield output.splice(0);
  yield output;
}

async function* folded(chunks: Chunks, byKey: boolean, shipped: ShippedFunction, zero?: Uint8Array): Chunks {
  const [fn, context] = [reviveFunction(shipped.source), contextOf(shipped)];
  if (types.isAsyncFunction(fn)) throw new Error("a function that combines values cannot be async.");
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

export async function* userStep(chunks: Chunks, operator: RddOperator & { fn: ShippedFunction }, name: string): Chunks {
  const { kind, fn } = operator;
  let failureBelow: unknown;
  async function* watched(): Chunks {
    try {
      yield* chunks;
    } catch (error) {
      throw (failureBelow = error);
    }
  }
  try {
    if (operator.kind === "fold" || operator.kind === "foldByKey")
      yield* folded(watched(), kind === "foldByKey", fn, operator.zero);
    else if (kind in KEEP) yield* eachValue(watched(), kind, fn);
    else yield* wholePartition(watched(), kind === "mapPartitionsWithIndex", fn);
  } catch (error) {
    if (error instanceof SparkError || error === failureBelow) throw error;
    throw new SparkError("USER_FUNCTION_FAILED", `The function given to ${name}() failed: ${messageOf(error)}`);
  }
}
