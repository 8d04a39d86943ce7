// golden-headers.test.ts excludes each rule on its own example, and tests/spark/queries.test.ts compares such plans
// with Spark's.
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { F, type DataFrame } from "../../lib/index.js";
import { RULE_NAMES, ruleClassName, ruleFacts, type RuleName } from "../../lib/plan/optimizer-rules.js";
import { COMPLETE, fakeServer, numbers, SCHEMA } from "../connect/support/fake-server.js";
import { attempt, readCases, referenceSession } from "../spark/reference.js";
import { randomQuery } from "../support/random-query.js";
import { approximately, configure, rowArrays, rowsAsText, sorted } from "../support/spark.js";
import { IS_THOROUGH, oneIn } from "../support/thorough.js";

const { spark, a, dim, run, saveTables, folder } = referenceSession({ "spark.sql.shuffle.partitions": 4 });
const KEY = "spark.sql.optimizer.excludedRules";
const OPTIMIZER = "org.apache.spark.sql.catalyst.optimizer";
const EXCLUDABLE = RULE_NAMES.filter((rule) => !ruleFacts(rule).isRequired);
const PUSHDOWNS: RuleName[] = ["PushDownPredicates", "PushPredicateThroughJoin", "PushPredicateThroughNonJoin"];

const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
beforeAll(saveTables);
afterEach(() => spark.catalog.clearCache());

const without = <T>(rules: readonly RuleName[], work: () => Promise<T>) =>
  spark.conf.during({ [KEY]: rules.map(ruleClassName).join(",") }, work);

function warningsFor(value: string): string[] {
  warn.mockClear();
  spark.conf.set(KEY, value);
  return warn.mock.calls.map(([message]) => message);
}

describe("the names", () => {
  const sparkRules: { name: string; isRequired: boolean }[] = readCases("recorded/rules.json");

  test("are Spark's, but for four that Spark runs inside its required rule FinishAnalysis", () => {
    const others = RULE_NAMES.filter((rule) => !sparkRules.some(({ name }) => name === ruleClassName(rule)));
    expect(others).toEqual([
      "EliminateResolvedHint",
      "EliminateSubqueryAliases",
      "ReplaceExpressions",
      "PullOutGroupingExpressions",
    ]);
    for (const rule of others) expect(warningsFor(ruleClassName(rule))[0]).toContain("is a non-excludable rule");
  });

  test("of Spark's rules each take effect, or get a warning that says why not", () => {
    const ours = new Set(RULE_NAMES.map(ruleClassName));
    for (const { name, isRequired } of sparkRules) {
      const start = `WARN Optimization rule '${name}' was not excluded from the optimizer because`;
      const warnings = warningsFor(name).filter((warning) => !warning.includes("filters still move"));
      // Spark also runs this one inside FinishAnalysis, so excluding it has no effect there either.
      if (isRequired || name.endsWith(".RewriteNonCorrelatedExists"))
        expect(warnings).toEqual([`${start} this rule is a non-excludable rule.`]);
      else if (ours.has(name)) expect(warnings).toEqual([]);
      else expect(warnings).toEqual([expect.stringContaining(`${start} only Spark has this rule.`)]);
    }
  });

  test.each([
    "ColumnPruning",
    "columnPruning",
    `${OPTIMIZER}.ColumnPrunning`,
    "org.apache.spark.sql.ColumnPruning",
    `${OPTIMIZER}.ColumnPruning$`,
  ])("%s excludes nothing, and gets the nearest full name", async (name) => {
    expect(warningsFor(name)).toEqual([expect.stringContaining(`The nearest is "${OPTIMIZER}.ColumnPruning".`)]);
    expect(await a.repartition(2).select("id").explainString("rules")).toContain("== ColumnPruning ==");
  });

  test("may have spaces and empty entries between them, and warn only when they are set", async () => {
    expect(warningsFor(` ${OPTIMIZER}.ColumnPruning , ,${OPTIMIZER}.OptimizeIn,Nonsense`)).toHaveLength(1);
    expect(await a.explainString("rules")).toContain("\nExcluded: ColumnPruning, OptimizeIn\n");
    expect(warn).toHaveBeenCalledTimes(1);
    expect(warningsFor("")).toEqual([]);
  });

  test("go to a server as they are, with a warning only for one that Spark would ignore", async () => {
    const { spark: remote, calls } = await fakeServer([[SCHEMA, COMPLETE]]);
    const value = `${OPTIMIZER}.ReorderJoin,ColumnPruning`;
    warn.mockClear();
    remote.conf.set(KEY, value);
    await numbers(remote);
    expect(calls.flatMap(({ request }) => request.operation?.set?.pairs ?? [])).toContainEqual({ key: KEY, value });
    expect(warn.mock.calls).toEqual([[expect.stringContaining(`The nearest is "${OPTIMIZER}.ColumnPruning".`)]]);
  });

  test("PushDownPredicates alone gets the names of the rules that go on pushing", () => {
    const [, ...others] = PUSHDOWNS.map(ruleClassName);
    expect(warningsFor(ruleClassName("PushDownPredicates"))).toEqual([expect.stringContaining(others.join(","))]);
    expect(warningsFor(PUSHDOWNS.map(ruleClassName).join(","))).toEqual([]);
  });
});

describe("an exclusion", () => {
  const filtered = () => a.repartition(2, "state").filter("code = 7").groupBy("state").count();
  const FILTER_ABOVE_SHUFFLE = /Filter [^]*Exchange hashpartitioning\(state/;

  test("holds through adaptive execution, and explain does not show a run under other exclusions", async () => {
    spark.conf.set("spark.sql.adaptive.enabled", true);
    const df = filtered();
    await without(PUSHDOWNS, async () => {
      await df.collect();
      const [final] = (await df.explainString()).split("== Initial Plan ==");
      expect(final).toContain("isFinalPlan=true");
      expect(final).toMatch(FILTER_ABOVE_SHUFFLE);
    });
    expect(await df.explainString()).toContain("isFinalPlan=false");
    expect(await df.explainString()).not.toMatch(FILTER_ABOVE_SHUFFLE);
  });

  test("applies to a cache as it was when cache() was called, and does not hide the cache", async () => {
    const df = filtered();
    await without(PUSHDOWNS, async () => void df.cache());
    expect(await df.explainString()).toMatch(/InMemoryTableScan[^]*Filter [^]*Exchange hashpartitioning\(state/);
    expect(await without(EXCLUDABLE, () => df.explainString())).toContain("InMemoryTableScan");
  });

  test("of every rule still lets a write sort its rows into one file for each folder", async () => {
    const path = folder.path();
    await without(EXCLUDABLE, () => a.coalesce(1).write.partitionBy("state").parquet(path));
    expect(spark.lastJob().plan).toMatch(/^Sort \[state/);
    expect(await spark.read.parquet(path).count()).toBe(await a.count());
  });

  test("does not stop a filter from reaching a scan through a select, and the step is shown", async () => {
    const text = await without(PUSHDOWNS, () => a.select("id", "code").filter("code = 7").explainString("rules"));
    expect(text).toMatch(/== Scan Planning ==[^]*PushedFilters: \[IsNotNull\(code\), EqualTo\(code,7\)\]/);
  });

  test("of pushdown costs what it should: every row is shuffled", async () => {
    spark.conf.set("spark.sql.autoBroadcastJoinThreshold", -1);
    const df = a.join(dim, "ptype").filter("code = 7");
    await without([...PUSHDOWNS, "InferFiltersFromConstraints"], () => df.collect());
    const { shuffleRecordsWritten } = spark.lastJob().metrics;
    expect(shuffleRecordsWritten).toBe((await a.count()) + (await dim.count()));
  });
});

describe("results stay the same", () => {
  // A zero's sign is not a difference to SQL.
  const rowsOf = async (df: DataFrame) =>
    sorted((await rowArrays(df)).map((row) => row.map((value) => (value === 0 ? 0 : value))));

  /** Every rule, then each half of them, so that a rule also meets plans that its usual neighbours have not tidied. */
  const exclusionsFor = (seed: number): RuleName[][] => [
    EXCLUDABLE,
    ...[0, 1].map((half) => EXCLUDABLE.filter((_, index) => ((index >> (seed % 5)) & 1) === half)),
    ...(IS_THOROUGH ? [[EXCLUDABLE[seed % EXCLUDABLE.length]]] : []),
  ];

  test.each(Array.from({ length: IS_THOROUGH ? 140 : 6 }, (_, seed) => seed))("random query %i", async (seed) => {
    spark.conf.set("spark.sql.adaptive.enabled", seed % 2 === 0);
    const df = await run(`df = ${randomQuery(seed).source}`);
    const expected = await rowsOf(df);
    for (const rules of exclusionsFor(seed)) {
      expect(await without(rules, () => rowsOf(df)), `without ${rules.join(", ")}`).toEqual(expected);
    }
  });

  const recorded = ["queries", "adaptive"].flatMap((name) =>
    readCases(`recorded/${name}.json`).flatMap((each) => (each.error ? [] : { ...each, name })),
  );

  test.each(oneIn(12, recorded))("with no optional rule: $source", async ({ source, name, sizes, rows }) => {
    configure(spark, {
      "spark.sql.shuffle.partitions": 8,
      "spark.sql.adaptive.enabled": name === "adaptive",
      "spark.checkpoint.dir": "checkpoints",
    });
    const steps = source.split(" ; ");
    const found = await without(EXCLUDABLE, async () =>
      rowsAsText(await run([...steps.slice(0, -1), `df = ${steps.at(-1)}`].join("\n"))),
    );
    expect(found).toHaveLength(sizes.reduce((total, size) => total + size, 0));
    if (rows) expect(sorted(found.map(approximately))).toEqual(sorted(rows.map(approximately)));
  });

  const values = spark.read
    .schema("i INT, l BIGINT, d DOUBLE, s STRING, n STRING, b BOOLEAN, dt DATE, ts TIMESTAMP")
    .csv(`${import.meta.dirname}/../spark/cases/values.csv`, { header: true });
  const expressions: string[] = readCases("recorded/expressions.json").map(({ sql }) => sql);

  const ROUNDED_TO_FLOAT = "float(i) / 3";

  test("but for a cast to FLOAT under one to DOUBLE, whose rounding SimplifyCasts drops, as Spark's does", async () => {
    const answer = () => rowArrays(values.filter("i = 2147483647").select(F.expr(ROUNDED_TO_FLOAT)));
    expect(await answer()).toEqual([[2147483647 / 3]]);
    expect(await without(["SimplifyCasts"], answer)).toEqual([[2147483648 / 3]]);
  });

  const unchanged = oneIn(20, expressions).filter((sql) => sql !== ROUNDED_TO_FLOAT);

  test.each(unchanged)("with no optional rule: %s", async (sql) => {
    const answer = () => attempt(() => rowsAsText(values.select(F.expr(sql))));
    expect(await without(EXCLUDABLE, answer)).toEqual(await answer());
  });
});
