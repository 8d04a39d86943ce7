// The steps of an RDD, each of which Spark would run as a MapPartitionsRDD. They work on JavaScript values, a chunk at
// a time. Grouping and sorting hold a whole partition in memory, and nothing here spills. Steps that call a user's
// function are in user-steps.ts.

import { inObjectBatches, objectsOf } from "../../columns/objects.js";
import { XorShift } from "../../columns/xorshift.js";
import type { RddJoinType, RddOperator } from "../../plan/rdd.js";
import { asPair, compareKeys, KeyedPairs, type Pair } from "./keys.js";
import { objectsFromRows, rowsFromObjects } from "./rows.js";
import { gathered, userStep, type Chunks } from "./user-steps.js";
import { type OperatorInput } from "../operator.js";
import { lend, lendEach, view, type BorrowedBatches } from "../memory/borrowed.js";

async function* mapped(chunks: Chunks, change: (value: unknown) => unknown): Chunks {
  for await (const chunk of chunks) yield chunk.map(change);
}

async function grouped<Group>(
  chunks: Chunks,
  empty: () => Group,
  add: (group: Group, value: unknown) => void,
): Promise<Pair[]> {
  const groups = new KeyedPairs<Group>();
  for await (const chunk of chunks) {
    for (const [key, value] of chunk.map(asPair)) {
      const [, group] = groups.find(key) ?? groups.add(key, empty());
      add(group, value);
    }
  }
  return groups.pairs;
}

/** A join is a cogroup, and then every value of one side with every value of the other. */
async function* pairedUp(chunks: Chunks, type: RddJoinType): Chunks {
  for await (const chunk of chunks) {
    const output: Pair[] = [];
    for (const [key, [lefts, rights]] of chunk as [unknown, unknown[][]][]) {
      const partners = rights.length === 0 && type === "left" ? [null] : rights;
      for (const left of lefts) {
        for (const right of partners) output.push([key, [left, right]]);
        if (output.length > chunk.length) yield output.splice(0);
      }
    }
    yield output;
  }
}

async function* firstOf(chunks: Chunks, count: number): Chunks {
  let missing = count;
  for await (const chunk of chunks) {
    yield chunk.slice(0, missing);
    missing -= chunk.length;
    if (missing <= 0) return;
  }
}

export const largestFirst = (pairs: readonly unknown[], count: number): unknown[] =>
  pairs.toSorted((a, b) => compareKeys((b as Pair)[0], (a as Pair)[0])).slice(0, count);

/** A reservoir sample, and the number of keys that it stands for. */
async function sampledKeys(chunks: Chunks, size: number, seed: number): Promise<{ keys: unknown[]; seen: number }> {
  const random = new XorShift(0, seed);
  const keys: unknown[] = [];
  let seen = 0;
  for await (const chunk of chunks) {
    for (const pair of chunk) {
      seen++;
      const place = seen <= size ? keys.length : random.nextBelow(seen);
      if (place < size) keys[place] = asPair(pair)[0];
    }
  }
  return { keys, seen };
}

async function* transformed(chunks: Chunks, operator: RddOperator, name: string, partitionId: number): Chunks {
  switch (operator.kind) {
    case "map":
    case "flatMap":
    case "filter":
    case "mapValues":
    case "keyBy":
    case "mapPartitions":
    case "mapPartitionsWithIndex":
    case "fold":
    case "foldByKey":
      return yield* userStep(chunks, operator, name);
    case "keys":
      return yield* mapped(chunks, (pair) => asPair(pair)[0]);
    case "values":
      return yield* mapped(chunks, (pair) => asPair(pair)[1]);
    case "tag":
      return yield* mapped(chunks, (pair) => [asPair(pair)[0], [operator.side, asPair(pair)[1]]]);
    case "keyByPartition":
      return yield* mapped(chunks, (value) => [partitionId % operator.count, value]);
    case "toText":
      return yield* mapped(chunks, (value) => [textOf(value)]);
    case "glom":
      return yield [await gathered(chunks)];
    case "groupByKey":
      return yield await grouped<unknown[]>(
        chunks,
        () => [],
        (group, value) => group.push(value),
      );
    case "cogroup":
      return yield await grouped<unknown[][]>(
        chunks,
        () => [[], []],
        (sides, tagged) => {
          const [side, value] = tagged as [number, unknown];
          sides[side].push(value);
        },
      );
    case "pairUp":
      return yield* pairedUp(chunks, operator.type);
    case "sortByKey": {
      const sign = operator.ascending ? 1 : -1;
      return yield (await gathered(chunks)).map(asPair).sort((a, b) => sign * compareKeys(a[0], b[0]));
    }
    case "take":
      return yield* firstOf(chunks, operator.count);
    case "top": {
      let best: unknown[] = [];
      for await (const chunk of chunks) best = largestFirst(best.concat(chunk), operator.count);
      return yield best;
    }
    case "sampleKeys":
      return yield [await sampledKeys(chunks, operator.count, partitionId)];
    case "fromRows":
    case "toRows":
      // `rddStep` converts these at its two ends.
      return yield* chunks;
  }
}

function textOf(value: unknown): string {
  if (typeof value !== "object") return String(value as string | number | bigint | boolean | undefined);
  return JSON.stringify(value, (_, part) => {
    if (typeof part === "bigint") return String(part);
    return part instanceof Map || part instanceof Set ? [...part] : part;
  });
}

/** Runs one step of an RDD over one partition. `name` is the method that asked for it. */
export async function* rddStep(
  { batches, partitionId }: OperatorInput,
  operator: RddOperator,
  name: string,
): BorrowedBatches {
  async function* chunks(): Chunks {
    for await (const batch of batches) {
      const rows = view(batch);
      yield operator.kind === "fromRows" ? objectsFromRows(rows, operator.keys) : objectsOf(rows);
    }
  }
  for await (const chunk of transformed(chunks(), operator, name, partitionId)) {
    if (operator.kind === "toRows") yield lend(rowsFromObjects(chunk, operator.fields));
    else yield* lendEach(inObjectBatches(chunk));
  }
}
