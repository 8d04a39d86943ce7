import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { Scheduler } from "../../lib/cluster/scheduler.js";
import { StageRunner } from "../../lib/cluster/stage-runner.js";
import type { DataFrame } from "../../lib/index.js";
import { reasonOf } from "../../lib/plan/text/why-text.js";
import { nodesOf } from "../../lib/plan/tree.js";
import { readCases, referenceSession } from "../spark/reference.js";
import { randomQuery } from "../support/random-query.js";
import { configure } from "../support/spark.js";

const { spark, run, saveTables } = referenceSession();
const NO_BROADCASTS = { "spark.sql.autoBroadcastJoinThreshold": "-1" };
const ADAPTIVE = { "spark.sql.adaptive.enabled": true, "spark.sql.autoBroadcastJoinThreshold": "3k" };

vi.spyOn(console, "warn").mockImplementation(() => {});
beforeAll(saveTables);
afterEach(() => spark.catalog.clearCache());

async function build(source: string, settings = {}) {
  configure(spark, { "spark.sql.shuffle.partitions": 8, "spark.sql.adaptive.enabled": false, ...settings });
  const steps = source.split(" ; ");
  return run([...steps.slice(0, -1), `df = ${steps.at(-1)}`].join("\n"));
}

const whyOf = (df: DataFrame) => df.explainString("why");
const reasonsIn = (text: string) => text.split("== Why ==")[1].replace(/\s+/g, " ");
const planned = async (source: string, settings = {}) => reasonsIn(await whyOf(await build(source, settings)));

async function asItRan(source: string, settings = {}) {
  const df = await build(source, settings);
  await df.collect();
  return reasonsIn(await whyOf(df));
}

/** The reasons of the operators of each stage that some work ran, which is what the job view is given. */
async function reasonsOfStages(work: () => Promise<unknown>) {
  const runStage = vi.spyOn(StageRunner.prototype, "runStage");
  await work();
  const reasons = runStage.mock.calls.flatMap(([plan]) => nodesOf(plan).flatMap((node) => reasonOf(node) ?? []));
  runStage.mockRestore();
  return reasons.join("\n");
}

test("the plan is drawn with numbers, and the reasons follow by those numbers", async () => {
  const df = await build('spark.range(0, 100, 1, 4).selectExpr("id % 3 AS k").groupBy("k").count().orderBy("count")');
  expect(await whyOf(df)).toMatchInlineSnapshot(`
    "== Physical Plan ==
    (1) Sort [count#3L ASC NULLS FIRST], true, 0
    +- (2) Exchange rangepartitioning(count#3L ASC NULLS FIRST, 8), ENSURE_REQUIREMENTS, [plan_id=7]
       +- (3) HashAggregate(keys=[k#2L], functions=[count(1)])
          +- (4) Exchange hashpartitioning(k#2L, 8), ENSURE_REQUIREMENTS, [plan_id=6]
             +- (5) HashAggregate(keys=[k#2L], functions=[partial_count(1)])
                +- (6) Project [(id#1L % 3) AS k#2L]
                   +- (7) Range (0, 100, step=1, splits=4)

    == Why ==
    (1) Sort
        You asked for all the rows to be sorted by count.

    (2) Exchange
        Sort needs each partition to hold one range of count. Its child, HashAggregate, offers rows
        hashed on k into 8 partitions (by an earlier shuffle). So the rows are cut into 8 ranges of
        count.

    (4) Exchange
        HashAggregate needs rows with equal k in the same partition. Its child, HashAggregate, offers
        rows with no known partitioning. So the rows are hashed on k into 8 partitions.
    "
  `);
});

const BY_CODE = 'a.select("id", "code").join(b.select("code", "fine")';

describe("before the query runs", () => {
  test.each<[string, object, ...RegExp[]]>([
    ['a.select("id")', {}, /no shuffle, sort or join/],
    ["a.repartition(3)", {}, /You asked for this shuffle.* dealt out evenly over 3 partitions/],
    ['a.repartitionByRange(3, "id")', {}, /You asked for this shuffle.* 3 ranges of id/],
    ['a.sortWithinPartitions("id")', {}, /You asked for each partition to be sorted by id/],
    ['a.orderBy("id").sortWithinPartitions("code")', {}, /optimizer put this shuffle in place of a sort/],
    ['a.agg(F.sum("fine"))', {}, /HashAggregate needs all rows in one partition.* no known partitioning/],
    [
      'a.repartition(3, "code").groupBy("state").count()',
      {},
      /equal state in the same partition\. Its child, HashAggregate, offers rows with no known partitioning/,
    ],
    [
      'a.repartition(3, "state").groupBy("state", "code").count()',
      {},
      /No shuffle is needed.* equal state, code .* hashed on state into 3 partitions \(by an earlier shuffle\)/,
    ],
    ['spark.table("a4").groupBy("plate").count()', {}, /No shuffle is needed.*\(by the table's buckets\)/],
    ['a.repartition(3, "id").cache().groupBy("id").count()', {}, /No shuffle is needed.*as they were cached/],
    ['a.groupBy("state").count().repartition(8, "state")', {}, /A repartition above this operator is dropped/],
    [
      'a.groupBy("state").agg(F.max("make")).sortWithinPartitions("state")',
      {},
      /A sort above this operator is dropped/,
    ],
    [
      'a.repartition(3, "code").sortWithinPartitions("code").withColumn("n", F.rank().over(Window.partitionBy("code").orderBy("id")))',
      {},
      /Window needs each partition sorted by code, id\. Its child, Sort, offers rows sorted by code\./,
    ],
    [
      `${BY_CODE}, "code")`,
      {},
      /side is estimated at [\d.]+ KiB, within spark.sql.autoBroadcastJoinThreshold \(10.0 MiB\), so it is broadcast/,
      /qualifies too, but is no smaller/,
      /BroadcastHashJoin needs all the rows in every task/,
    ],
    [
      `${BY_CODE}, "code", "left")`,
      { "spark.sql.autoBroadcastJoinThreshold": "1k" },
      /left side cannot be broadcast: a LeftOuter join must stream it/,
      /right side is estimated at [\d.]+ KiB, not within spark.sql.autoBroadcastJoinThreshold \(1.0 KiB\)/,
      /On its left side, SortMergeJoin needs rows with equal code in the same partition/,
      /On its right side, SortMergeJoin needs each partition sorted by code/,
    ],
    [`${BY_CODE}, "code")`, NO_BROADCASTS, /autoBroadcastJoinThreshold \(-1\) allows no size/],
    [`${BY_CODE}.hint("broadcast"), "code")`, NO_BROADCASTS, /right side has a broadcast hint/],
    [`${BY_CODE}.hint("broadcast"), "code", "full")`, {}, /broadcast hint on the right side is ignored/],
    [`${BY_CODE}.hint("merge"), "code")`, {}, /A merge hint asks for a SortMergeJoin/],
    [`${BY_CODE}.hint("shuffle_hash"), "code")`, {}, /shuffle_hash hint, which asks for a ShuffledHashJoin/],
    [`${BY_CODE}.hint("shuffle_replicate_nl"), "code")`, {}, /^(?!.*no equality).*asks for a CartesianProduct/],
    [`${BY_CODE}, F.expr("id < fine"))`, NO_BROADCASTS, /no equality.*every pair of partitions gets a task/],
    [`${BY_CODE}, F.expr("id < fine"), "left")`, NO_BROADCASTS, /cannot do a LeftOuter join, so the right side/],
    [
      'spark.table("a4").join(b, "plate")',
      NO_BROADCASTS,
      /No shuffle is needed on the left side.*buckets/,
      /On its right side, SortMergeJoin needs [^.]* into 4 partitions like the other side\. Its child/,
    ],
    ['a.repartition(3, "code").join(b, "code")', NO_BROADCASTS, /Your repartition had other keys or another count/],
    [
      'a.select("code").join(b.select("code"), "code").join(a.select("code", "id"), "code")',
      NO_BROADCASTS,
      /as an earlier join left them/,
      /No sort is needed on the left side/,
    ],
    ['a.select("code").join(a.select("code"), "code")', NO_BROADCASTS, /ReusedExchange On its right side.*moved once/],
    ['a.orderBy("id").limit(3)', {}, /^(?!.*Exchange).*sends its first rows to the driver/],
    ['a.orderBy("id").limit(3).groupBy("code").count()', {}, /Exchange TakeOrderedAndProject needs the first 3 rows/],
    ['a.coalesce(1).orderBy("id").limit(3).groupBy("code").count()', {}, /The input has one partition/],
  ])("%s with %j", async (source, settings, ...expected) => {
    const reasons = await planned(source, settings);
    for (const pattern of expected) expect(reasons).toMatch(pattern);
  });
});

describe("after adaptive execution", () => {
  const SMALL_IN_FACT = 'a.select("id", "code").join(b.groupBy("code").count(), "code")';

  test("a join that was switched gives its estimate and its real size", async () => {
    const reasons = await asItRan(SMALL_IN_FACT, ADAPTIVE);
    expect(reasons).toMatch(/switched this join from a SortMergeJoin, chosen when the right side was estimated at/);
    expect(reasons).toMatch(/right side was measured at [^,]+, within spark.sql.autoBroadcastJoinThreshold/);
    expect(reasons).toMatch(/On its left side, SortMergeJoin needs/);
    expect(reasons).toMatch(/each task reads what a map task wrote/);
  });

  test("the adaptive threshold is named where it was set apart from the usual one", async () => {
    const settings = { ...ADAPTIVE, "spark.sql.adaptive.autoBroadcastJoinThreshold": "-1" };
    expect(await asItRan(SMALL_IN_FACT, settings)).toMatch(/adaptive.autoBroadcastJoinThreshold \(-1\) allows no size/);
  });

  test("a switch in a plan that had to be turned down is reported as such", async () => {
    const { runShuffles } = Scheduler.prototype;
    const spy = vi.spyOn(Scheduler.prototype, "runShuffles").mockImplementation(function () {
      // No new plan can keep this promise.
      this.query = { ...this.query, promised: { kind: "allTuples" } };
      return runShuffles.call(this);
    });
    const reasons = await asItRan(SMALL_IN_FACT, ADAPTIVE).finally(() => spy.mockRestore());
    expect(reasons).toMatch(/That leaves a SortMergeJoin.* preferred a BroadcastHashJoin, but that plan lost the/);
  });

  test("a join that was a broadcast from the start keeps its first reason", async () => {
    const reasons = await asItRan(`${BY_CODE}, "code")`, { "spark.sql.adaptive.enabled": true });
    expect(reasons).toMatch(/is estimated at [^,]+, within spark.sql.autoBroadcastJoinThreshold/);
    expect(reasons).not.toMatch(/switched/);
  });

  test("a shuffle or a sort that ran for an operator is not called needless", async () => {
    const source = `${BY_CODE}, "code").selectExpr("id", "string(fine) AS s").groupBy("id").agg(F.max("s"))`;
    const reasons = await asItRan(source, ADAPTIVE);
    expect(reasons).toMatch(/SortAggregate needs each partition sorted by id/);
    expect(reasons).not.toMatch(/No (shuffle|sort) is needed/);
  });
});

describe("the stages that run have reasons for", () => {
  test("the sort of a write", async () => {
    const reasons = await reasonsOfStages(() => run('a.write.partitionBy("state").parquet("by_state")'));
    expect(reasons).toMatch(/The write needs each partition sorted by state/);
  });

  test("the shuffle that gathers a top-N", async () => {
    const df = await build('spark.range(0, 9, 1, 3).orderBy(F.desc("id")).limit(3).agg(F.sum("id"))');
    expect(await reasonsOfStages(() => df.collect())).toMatch(/TakeOrderedAndProject needs the first 3 rows/);
  });
});

const DECIDED = /\((\d+)\) (\w*Exchange|Sort|\w+Join|CartesianProduct)\b/g;

function expectEveryDecisionExplained(text: string): number {
  const [plan, reasons] = text.split("== Why ==");
  const decided = [...plan.matchAll(DECIDED)];
  for (const [, number, kind] of decided)
    expect(reasons, text).toMatch(new RegExp(`^\\(${number}\\) ${kind}\n +\\w`, "m"));
  expect(reasons).not.toMatch(/#\d|undefined|NaN|\[object/);
  return decided.length;
}

describe("every exchange, sort and join has a reason", () => {
  test("in the plans of the queries recorded from Spark", async () => {
    const cases = readCases("recorded/queries.json").filter(
      ({ error, source }) => !error && !/checkpoint/i.test(source),
    );
    let decisions = 0;
    for (const { source } of cases) {
      decisions += expectEveryDecisionExplained(await whyOf(await build(source)));
      spark.catalog.clearCache();
    }
    expect(decisions).toBeGreaterThan(200);
  });

  test("in random queries, before and after adaptive execution", async () => {
    let decisions = 0;
    for (let seed = 0; seed < 12; seed++) {
      const df = await build(randomQuery(seed).source, { ...ADAPTIVE, "spark.sql.shuffle.partitions": 3 });
      expectEveryDecisionExplained(await whyOf(df));
      await df.collect();
      decisions += expectEveryDecisionExplained(await whyOf(df));
    }
    expect(decisions).toBeGreaterThan(20);
  });
});
