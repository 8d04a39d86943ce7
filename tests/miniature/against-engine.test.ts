// The miniature and the engine share no algorithm, and must put the same rows in the same partitions.
import { table as tableOf } from "arquero";
import fc from "fast-check";
import { MiniFrame } from "shufflebook/miniature";
import { expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { sumOf } from "../../lib/values/sum.js";
import { sorted, testFolder, testSession } from "../support/spark.js";
import { IS_THOROUGH } from "../support/thorough.js";

const RUNS = IS_THOROUGH ? 80 : 15;
const SHUFFLE_PARTITIONS = 3;
const spark = testSession({
  // Adaptive execution merges small partitions, and Spark ignores buckets that spare no shuffle. The miniature does neither.
  "spark.sql.adaptive.enabled": false,
  "spark.sql.sources.bucketing.autoBucketedScan.enabled": false,
  "spark.sql.autoBroadcastJoinThreshold": -1,
  "spark.sql.shuffle.partitions": SHUFFLE_PARTITIONS,
  "spark.sql.warehouse.dir": testFolder().root,
});

/** Few values, so that joins find matches. Arquero's own join confuses some pairs of these texts. */
const TEXTS = ["", "NY", "null", "héllo wörld", "😀", 'x"|"y', "z", "x", 'y"|"z'];
const KEY_VALUES = {
  text: TEXTS,
  more: TEXTS.slice(5),
  long: [0, 1, 1n, -1, 2 ** 40, 2n ** 63n - 1n, -(2n ** 63n)],
  flag: [true, false],
  time: [new Date(0), new Date(-1), new Date("2016-02-29T08:53:00.123Z")],
};
const KEY_TYPES = { text: "STRING", more: "STRING", long: "LONG", flag: "BOOLEAN", time: "TIMESTAMP" };
const KEYS = Object.keys(KEY_VALUES);

const anyKeys = fc.shuffledSubarray(KEYS, { minLength: 1, maxLength: 2 });
const anyCount = fc.integer({ min: 1, max: 5 });

/** Rows for each of a few partitions, some of them empty. */
function anyLayout({ hasNulls }) {
  const valueOf = (key) => fc.constantFrom(...KEY_VALUES[key], ...(hasNulls ? [null] : []));
  const row = fc.record(Object.fromEntries(KEYS.map((key) => [key, valueOf(key)])));
  return fc.array(fc.array(row, { maxLength: 6 }), { minLength: 1, maxLength: 5, size: "max" });
}

/** The same partitions in the miniature and in the engine, with these keys and a column that numbers the rows. */
function bothFrom(layout, keys, idColumn) {
  const tables = layout.map((rows, partition) =>
    tableOf({
      ...Object.fromEntries(keys.map((key) => [key, rows.map((row) => row[key])])),
      [idColumn]: rows.map((_, index) => 100 * partition + index),
    }),
  );
  const schema = [...keys.map((key) => `${key} ${KEY_TYPES[key]}`), `${idColumn} LONG`].join();
  return { mini: MiniFrame.fromPartitions(tables), engine: spark.fromPartitions(tables, schema) };
}

let tableCount = 0;

/** Each technique, done to both. */
const apply = {
  shuffle: ({ mini, engine }, { count, keys }) => ({
    mini: mini.repartition(count, ...keys),
    engine: engine.repartition(count, ...keys),
  }),
  coalesce: ({ mini, engine }, { count }) => ({ mini: mini.coalesce(count), engine: engine.coalesce(count) }),
  cache: ({ mini, engine }) => ({ mini: mini.cache(), engine: engine.cache() }),
  broadcast: ({ mini, engine }, { other, keys }) => ({
    mini: mini.broadcastJoin(other.mini, keys),
    engine: engine.join(F.broadcast(other.engine), keys),
  }),
  join: ({ mini, engine }, { other, keys }) => ({
    mini: mini.join(other.mini, keys, SHUFFLE_PARTITIONS),
    engine: engine.join(other.engine, keys),
  }),
  async bucket({ mini, engine }, { count, keys }) {
    const name = `table_${tableCount++}`;
    await engine.write.bucketBy(count, ...keys).saveAsTable(name);
    return { mini: mini.bucketBy(count, ...keys), engine: spark.table(name) };
  },
};

/** The column names and rows of each partition. The engine gives a small long as a number, however it came in. */
function contentsOf(partitions, { isOrdered }) {
  const plain = (value) => (typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value);
  return partitions.map((table) => {
    const names = table.columnNames();
    const rows = table.objects().map((row) => names.map((name) => plain(row[name])));
    return { names, rows: isOrdered ? rows : sorted(rows) };
  });
}

/** Runs both, expects the same partitions, and gives the miniature's run and the engine's job. */
async function expectSamePartitions({ mini, engine }, { isOrdered = false } = {}) {
  const run = mini.run();
  const partitions = await engine.partitions();
  expect(contentsOf(run.partitions, { isOrdered })).toEqual(contentsOf(partitions, { isOrdered }));
  return { run, job: spark.lastJob() };
}

async function forAll(arbitraries, holds, numRuns = RUNS) {
  const property = fc.asyncProperty(fc.record(arbitraries), holds).afterEach(() => spark.catalog.clearCache());
  await fc.assert(property, { seed: 21, numRuns });
}

const layout = anyLayout({ hasNulls: true });

test("a shuffle gives the engine's partitions, in its order, and moves as many rows", () =>
  forAll({ layout, keys: anyKeys, count: anyCount }, async (given) => {
    const both = apply.shuffle(bothFrom(given.layout, KEYS, "id"), given);
    const { run, job } = await expectSamePartitions(both, { isOrdered: true });
    expect(run.rowsMoved).toBe(job.metrics.shuffleRecordsWritten);
  }));

test("a coalesce gives the engine's partitions, in its order, and moves nothing", () =>
  forAll({ layout, count: anyCount }, async (given) => {
    const both = apply.coalesce(bothFrom(given.layout, KEYS, "id"), given);
    const { run, job } = await expectSamePartitions(both, { isOrdered: true });
    expect([run.rowsMoved, job.metrics.shuffleRecordsWritten]).toEqual([0, 0]);
  }));

test("a broadcast join gives the engine's partitions, and copies as many rows to each", () =>
  forAll({ layout, small: layout, keys: anyKeys }, async ({ layout, small, keys }) => {
    const both = apply.broadcast(bothFrom(layout, KEYS, "id"), { other: bothFrom(small, keys, "other"), keys });
    const { run, job } = await expectSamePartitions(both);
    const broadcasts = job.stages.filter(({ kind }) => kind === "broadcast");
    const rowsInCopy = sumOf(broadcasts, ({ operators }) => operators.at(-1).outputRows);
    expect(run.rowsBroadcast).toBe(rowsInCopy * layout.length);
    expect([run.rowsShuffled, job.metrics.shuffleRecordsWritten]).toEqual([0, 0]);
  }));

test("a join shuffles the same sides as the engine's, whichever of them are bucketed", () => {
  const buckets = fc.option(fc.integer({ min: 2, max: 4 }), { freq: 4 });
  const arbitraries = { left: layout, right: layout, keys: anyKeys, leftCount: buckets, rightCount: buckets };
  return forAll(arbitraries, async ({ left, right, keys, leftCount, rightCount }) => {
    const stored = (both, count) => (count ? apply.bucket(both, { count, keys: keys.toReversed() }) : both);
    const other = await stored(bothFrom(right, keys, "other"), rightCount);
    const both = apply.join(await stored(bothFrom(left, KEYS, "id"), leftCount), { other, keys });
    const { run, job } = await expectSamePartitions(both);
    expect(run.rowsMoved).toBe(job.metrics.shuffleRecordsWritten);
  });
});

test("a cache gives the engine's partitions, and spares the second run its shuffle", () =>
  forAll({ layout, keys: anyKeys, count: anyCount }, async (given) => {
    const both = apply.cache(apply.shuffle(bothFrom(given.layout, KEYS, "id"), given));
    for (const rowsMoved of [given.layout.flat().length, 0]) {
      const { run, job } = await expectSamePartitions(both, { isOrdered: true });
      expect([run.rowsMoved, job.metrics.shuffleRecordsWritten]).toEqual([rowsMoved, rowsMoved]);
    }
  }));

/**
 * Chains on which the miniature is known to differ. Spark's optimizer drops a shuffle or a coalesce that the next step
 * makes pointless, and Spark coalesces cached partitions by where they lie.
 */
const OPTIMIZED_CHAINS = /(shuffle|coalesce) (shuffle|coalesce)|shuffle join|cache( broadcast| join)* coalesce/;

test("chains of the techniques give the engine's partitions, and shuffle as many rows", () => {
  // Spark moves a join's test for null keys below earlier shuffles, which the miniature does not.
  const withoutNulls = anyLayout({ hasNulls: false });
  const step = fc.record({
    technique: fc.constantFrom(...Object.keys(apply)),
    keys: fc.constantFrom(["flag"], ["long"], ["flag", "time"], ["time", "flag"]),
    count: fc.integer({ min: 2, max: 5 }),
    other: withoutNulls,
  });
  const steps = fc
    .array(step, { minLength: 2, maxLength: 4 })
    .filter((chain) => !OPTIMIZED_CHAINS.test(chain.map(({ technique }) => technique).join(" ")));

  const holds = async ({ layout, steps }) => {
    let both = bothFrom(layout, KEYS, "id");
    for (const [index, { technique, keys, count, other }] of steps.entries())
      both = await apply[technique](both, { keys, count, other: bothFrom(other, keys, `other_${index}`) });
    const { run, job } = await expectSamePartitions(both);
    expect(run.rowsShuffled).toBe(job.metrics.shuffleRecordsWritten);
  };
  return forAll({ layout: withoutNulls, steps }, holds, 2 * RUNS);
});
