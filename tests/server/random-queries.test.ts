import { test } from "vitest";
import { schemaOf } from "../spark/reference.js";
import { randomQuery } from "../support/random-query.js";
import { bothSessions, exchangesOf, rowsOf } from "./support/both.js";

const { expectSame } = bothSessions();
const SEEDS = Array.from(
  { length: Number(process.env.QUERIES ?? 200) },
  (_, seed) => seed + Number(process.env.FIRST_SEED ?? 0),
);

test.each(SEEDS.map((seed) => [seed, randomQuery(seed).source]))("%d: %s", async (seed, source) => {
  const conf = { "spark.sql.shuffle.partitions": 3, "spark.sql.autoBroadcastJoinThreshold": seed % 2 ? -1 : "10m" };
  await expectSame(conf, async ({ run }) => {
    const df = await run(`df = ${source}`);
    const types = (await schemaOf(df)).map((field) => field.slice(0, 2));
    return { types, rows: await rowsOf(df), exchanges: await exchangesOf(df), partitions: await df.getNumPartitions() };
  });
});
