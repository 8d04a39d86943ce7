import { expect, test } from "vitest";
import { schemaOf } from "../spark/reference.js";
import { randomQuery } from "../support/random-query.js";
import { bothSessions, exchangesOf, rowsOf } from "./support/both.js";

const { expectSame } = bothSessions();
const SEEDS = Array.from(
  { length: Number(process.env.QUERIES ?? 200) },
  (_, seed) => seed + Number(process.env.FIRST_SEED ?? 0),
);

/** Spark's planner misses a saving that the engine makes. The rows must still be the same, and the plans must still differ. */
const UNPAIRED = "it does not pair up the partitions of a union that a semi join was moved into";
const KNOWN_DIFFERENCES = { 38: UNPAIRED, 122: UNPAIRED, 149: UNPAIRED, 96: "it does not reuse two equal exchanges" };

test.each(SEEDS.map((seed) => [seed, randomQuery(seed).source]))("%d: %s", async (seed, source) => {
  const conf = { "spark.sql.shuffle.partitions": 3, "spark.sql.autoBroadcastJoinThreshold": seed % 2 ? -1 : "10m" };
  const layouts = [];
  await expectSame(conf, async ({ run }) => {
    const df = await run(`df = ${source}`);
    const types = (await schemaOf(df)).map((field) => field.slice(0, 2));
    layouts.push({ exchanges: await exchangesOf(df), partitions: await df.getNumPartitions() });
    return { types, rows: await rowsOf(df) };
  });
  if (seed in KNOWN_DIFFERENCES) expect(layouts[0]).not.toEqual(layouts[1]);
  else expect(layouts[0]).toEqual(layouts[1]);
});
