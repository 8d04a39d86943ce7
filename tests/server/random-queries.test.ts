import { expect, test } from "vitest";
import { schemaOf } from "../spark/reference.js";
import { randomQuery } from "../support/random-query.js";
import { IS_THOROUGH } from "../support/thorough.js";
import { bothSessions, exchangesOf, rowsOf } from "./support/both.js";

const { expectSame } = bothSessions();
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const QUERY_COUNT = Number(process.env.QUERIES ?? (IS_THOROUGH ? 200 : 20));

/** Spark's planner misses a saving that the engine makes. The rows must still be the same, and a snapshot pins both layouts. */
const UNPAIRED = "it does not pair up the partitions of a union that a semi join was moved into";
const KNOWN_DIFFERENCES = { 38: UNPAIRED, 122: UNPAIRED, 149: UNPAIRED, 96: "it does not reuse two equal exchanges" };

const seeds = new Set(Array.from({ length: QUERY_COUNT }, (_, index) => FIRST_SEED + index));
for (const seed of Object.keys(KNOWN_DIFFERENCES)) seeds.add(Number(seed));

test.each([...seeds].map((seed) => [seed, randomQuery(seed).source]))("%d: %s", async (seed, source) => {
  const conf = { "spark.sql.shuffle.partitions": 3, "spark.sql.autoBroadcastJoinThreshold": seed % 2 ? -1 : "10m" };
  const layouts = [];
  await expectSame(conf, async ({ run }) => {
    const df = await run(`df = ${source}`);
    const types = (await schemaOf(df)).map((field) => field.slice(0, 2));
    layouts.push({ exchanges: await exchangesOf(df), partitions: await df.getNumPartitions() });
    return { types, rows: await rowsOf(df) };
  });
  const [ours, sparks] = layouts;
  if (seed in KNOWN_DIFFERENCES) {
    expect({ ours, sparks }).toMatchSnapshot();
    expect(ours).not.toEqual(sparks);
  } else {
    expect(ours).toEqual(sparks);
  }
});
