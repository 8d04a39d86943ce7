import { beforeAll, expect, test, vi } from "vitest";
import { referenceSession } from "../spark/reference.js";
import { testDuckDb } from "../support/duckdb.js";
import { randomArrayQuery, randomQuery, type Variant } from "../support/random-query.js";
import { configure, rowArrays, sorted } from "../support/spark.js";
import { IS_THOROUGH } from "../support/thorough.js";
import { F } from "../../lib/index.js";

// An executor reads this variable when it starts, which is when its session is made.
vi.stubEnv("SHUFFLEBOOK_LOANS", "off");
const withoutLoans = referenceSession();
vi.stubEnv("SHUFFLEBOOK_LOANS", "on");
const cramped = referenceSession({ "spark.executor.memory": "100k" });
const roomy = referenceSession();
const duck = await testDuckDb();

const layout = (adaptive: boolean, partitions: number, splitSize: string, broadcasts = "10m") => ({
  "spark.sql.adaptive.enabled": adaptive,
  "spark.sql.shuffle.partitions": partitions,
  "spark.sql.files.maxPartitionBytes": splitSize,
  "spark.sql.autoBroadcastJoinThreshold": broadcasts,
  // Small enough for partitions to be merged a few at a time, and to count as skewed.
  "spark.sql.adaptive.coalescePartitions.minPartitionSize": "1k",
  "spark.sql.adaptive.advisoryPartitionSizeInBytes": "2k",
  "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": "1k",
});

const stored = (name: string) =>
  `spark.table("${name}").select("id", "plate", "state", "ptype", "issued", "code", "make", "year", "fine")`;

const WAYS: Record<string, [typeof roomy, object, Variant]> = {
  "in one partition": [roomy, layout(false, 1, "128m"), {}],
  "by shuffled hash joins": [roomy, layout(false, 5, "40k"), { hint: "shuffle_hash" }],
  adaptively: [roomy, layout(true, 13, "25k", "3k"), {}],
  "cached, by broadcast joins": [roomy, layout(true, 3, "60k"), { caches: true, hint: "broadcast" }],
  "from bucketed tables": [
    roomy,
    layout(false, 4, "128m", "-1"),
    { inputs: [stored("by_plate"), stored("by_state_and_code")] },
  ],
  "cached, in little memory": [cramped, layout(false, 2, "30k", "-1"), { caches: true, hint: "merge" }],
  "with loans off": [withoutLoans, layout(false, 3, "60k", "3k"), {}],
};

vi.spyOn(console, "warn").mockImplementation(() => {});

beforeAll(async () => {
  await roomy.a.write.bucketBy(3, "plate").option("parquet.block.size", 2000).saveAsTable("by_plate");
  await roomy.b.write.partitionBy("state").bucketBy(3, "code").sortBy("year").saveAsTable("by_state_and_code");
  const types = roomy.DDL.replace(/(\w+) (\w+)/g, "'$1': '$2'");
  for (const [name, year] of [
    ["a", 2015],
    ["b", 2016],
  ])
    await duck(
      `CREATE TABLE ${name} AS FROM read_csv('${roomy.folder.path(`input/${year}.csv`)}', header = true, columns = {${types}})`,
    );
});

// A zero's sign is not a difference to SQL. As text, NaN and the infinities sort apart from null.
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  return value === 0 ? 0 : value;
}
const comparable = (rows: unknown[][]) => sorted(rows.map(plain));

const seeds = (usual: number, thorough: number) =>
  Array.from({ length: Number(process.env.QUERIES ?? (IS_THOROUGH ? thorough : usual)) }, (_, seed) => seed);
const SEEDS = seeds(20, 200);
const ARRAY_SEEDS = seeds(10, 100);

async function expectEveryWayToGive(rows: unknown[][], sourceFor: (variant: Variant) => string) {
  const expected = comparable(rows);
  for (const [way, [{ spark, run }, settings, variant]] of Object.entries(WAYS)) {
    configure(spark, settings);
    const df = await run(`df = ${sourceFor(variant)}`);
    expect(comparable(await rowArrays(df)), way).toEqual(expected);
    if (variant.caches) expect(comparable(await rowArrays(df)), `${way}, again`).toEqual(expected);
    spark.catalog.clearCache();
  }
}

test.each(SEEDS.map((seed) => [randomQuery(seed).source, seed] as const))(
  "every way of running gives DuckDB's rows: %s",
  async (_, seed) => {
    await expectEveryWayToGive(await duck(randomQuery(seed).sql), (variant) => randomQuery(seed, variant).source);
  },
);

test.each(ARRAY_SEEDS)("every way of running gives DuckDB's rows, with arrays as keys: seed %i", async (seed) => {
  const { sql, fromDuckDb } = randomArrayQuery(seed);
  await expectEveryWayToGive((await duck(sql)).map(fromDuckDb), (variant) => randomArrayQuery(seed, variant).source);
});

test.each([
  ["off", withoutLoans],
  ["on", roomy],
] as const)("the executors that should have loans %s do", async (state, { spark }) => {
  const setting = F.udf(() => process.env.SHUFFLEBOOK_LOANS, "string");
  expect(await rowArrays(spark.range(0, 8, 1, 8).select(setting("id")).distinct())).toEqual([[state]]);
});

test("the runs in little memory did spill", () => {
  expect(cramped.spark.jobs().filter(({ metrics }) => metrics.diskBytesSpilled > 0).length).toBeGreaterThan(
    (SEEDS.length + ARRAY_SEEDS.length) / 2,
  );
});
