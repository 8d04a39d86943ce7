import { describe, expect, it } from "vitest";
import { even } from "../../support/made-up-log.js";
import { EVEN_INPUT, findingsOf, GIB, on, rulesOf, withHeapPeak, withMetrics } from "./support.js";

const oneStage = (tasks, rest = {}) => ({ queries: [{ stages: [{ tasks }] }], ...rest });
const has = (rule, evidence, fix = /./) => [
  { rule, evidence: expect.stringMatching(evidence), fix: expect.stringMatching(fix) },
];

describe("a slow task", () => {
  /** Four hosts of two cores. The first host takes six times as long over each of its tasks. */
  const slowFirstHost = oneStage([60_000, 60_000, ...even(36, 10_000), 60_000, 60_000, ...even(6, 10_000)], {
    executors: 4,
  });

  it("is a slow host if its neighbours are slow too, and skew if it is large", async () => {
    expect(await findingsOf(slowFirstHost, EVEN_INPUT)).toMatchObject(
      has("slow-host", /4 tasks on host host0 took 60 s, where as much input took 10 s/, /speculation/),
    );
    expect(rulesOf(await findingsOf(slowFirstHost))).toEqual(["skew"]);
  });

  it("is not sent to speculation if every executor is on one host", async () => {
    const onOneHost = on("TaskEnd", (event) => {
      event["Task Info"].Host = "host0";
    });
    expect(await findingsOf(slowFirstHost, EVEN_INPUT, onOneHost)).toMatchObject(
      has("slow-host", /on executor 0/, /Speculation cannot help/),
    );
  });

  it("is no slow host when every host is as slow", async () => {
    expect(await findingsOf(oneStage(even(48, 60_000), { executors: 4 }), EVEN_INPUT)).toEqual([]);
  });

  it("on a well host computed or waited", async () => {
    const run = oneStage([...even(10, 2000), 40_000, ...even(9, 2000)]);
    const busy = withMetrics((metrics) => ({ "Executor CPU Time": metrics["Executor Run Time"] * 1e6 }));
    expect(await findingsOf(run, EVEN_INPUT, busy)).toMatchObject(has("slow-task", /partition 10/, /cost far more/));
    expect(await findingsOf(run, EVEN_INPUT)).toMatchObject(has("slow-task", /for 0% of/, /It waited/));
    const paused = withMetrics((_, task) => ({ "JVM GC Time": task.Index === 10 ? 5000 : 0 }));
    const short = oneStage([...even(10, 2000), 9000, ...even(9, 2000)]);
    expect(await findingsOf(short, EVEN_INPUT, paused)).toMatchObject(has("slow-task", /stopped it for 5.00 s/));
  });

  it("is left alone if it lists files", async () => {
    const stages = [{ tasks: [...even(10, 2000), 40_000, ...even(9, 2000)] }];
    const description = "Listing leaf files and directories for 20 paths";
    expect(await findingsOf({ queries: [{ description, stages }] }, EVEN_INPUT)).toEqual([]);
  });

  it("is only warming up if it is in the first wave, or on an executor that has just arrived", async () => {
    expect(await findingsOf(oneStage([...even(4, 8000), ...even(28, 500)]), EVEN_INPUT)).toEqual([]);
    const run = { executors: 3, queries: [{ pause: 30_000, stages: [{ tasks: [9000, 9000, ...even(4, 500)] }] }] };
    const arrivesLate = on("ExecutorAdded", (event) => {
      if (event["Executor ID"] === "0") event.Timestamp += 29_000;
    });
    expect(rulesOf(await findingsOf(run, EVEN_INPUT))).toEqual(["slow-host"]);
    expect(await findingsOf(run, EVEN_INPUT, arrivesLate)).toEqual([]);
  });
});

describe("garbage collection", () => {
  const settings = { "spark.executor.memory": "4g" };
  const run = oneStage(even(8, 20_000), { settings });
  const collects = (share) => withMetrics((metrics) => ({ "JVM GC Time": share * metrics["Executor Run Time"] }));

  it("asks for more heap only if the heap was full", async () => {
    const full = await findingsOf(run, collects(0.5), withHeapPeak(3.9 * GIB));
    expect(full).toMatchObject(has("garbage-collection", /45% of.*3.9 GiB of 4.0 GiB/));
    expect(full[0].pyspark).toContain("spark.executor.memory=8g");
    expect(await findingsOf(run, collects(0.5), withHeapPeak(GIB))).toMatchObject(
      has("garbage-collection", /45%/, /a larger one will not help/),
    );
  });

  it("is no finding if it is a small share, or one short pause", async () => {
    expect(await findingsOf(run, collects(0.1))).toEqual([]);
    expect(await findingsOf(oneStage(even(4, 1500)), collects(0.9))).toEqual([]);
  });

  it("gives way to a spill", async () => {
    const spills = withMetrics(() => ({ "Disk Bytes Spilled": GIB, "Memory Bytes Spilled": GIB }));
    expect(await findingsOf(run, collects(0.5), spills)).toMatchObject([
      { rule: "spill", alsoSeen: [{ rule: "garbage-collection" }] },
    ]);
  });

  it("adds up over queries that are each a small part of the run", async () => {
    const queries = even(40, 0).map((_, line) => ({
      callSite: `save at job.py:${line}`,
      path: `s3://lake/table${line}`,
      stages: [{ tasks: even(4, 10_000) }],
    }));
    expect(await findingsOf({ queries }, collects(0.5))).toMatchObject([
      { rule: "garbage-collection", occurrences: 40 },
    ]);
  });
});

describe("fetch waits", () => {
  const run = { queries: [{ stages: [{ tasks: even(8, 5000) }, { tasks: even(8, 20_000) }] }] };
  const waits = (time, blocks) =>
    withMetrics(({ "Shuffle Read Metrics": read }, _, stage) => ({
      "Shuffle Read Metrics": stage ? { ...read, "Fetch Wait Time": time, "Remote Blocks Fetched": blocks } : {},
    }));

  it("are put down to the bytes, or to the number of blocks", async () => {
    expect(await findingsOf(run, waits(9000, 8))).toMatchObject(has("fetch-wait", /50% of their/, /fewer bytes/));
    expect(await findingsOf(run, waits(9000, 50_000))).toMatchObject(has("fetch-wait", /3.9 KiB/, /fewer, larger/));
    expect(await findingsOf(run, waits(1000, 8))).toEqual([]);
  });
});

describe("large partitions", () => {
  const run = { queries: [{ stages: [{ tasks: even(8, 5000) }, { tasks: even(8, 600_000) }] }] };
  const reads = (bytes) =>
    withMetrics((_metrics, _task, stage) =>
      stage ? { "Shuffle Read Metrics": { "Remote Bytes Read": bytes, "Total Records Read": 1e8 } } : {},
    );

  it("are found though nothing spilled", async () => {
    expect(await findingsOf(run, reads(6 * GIB))).toMatchObject(
      has("large-partitions", /8 of 8 tasks/, /spark.sql.shuffle.partitions to about 192/),
    );
    expect(await findingsOf(run, reads(GIB / 4))).toEqual([]);
  });
});

describe("the driver", () => {
  const stages = [{ tasks: even(8, 5000) }];
  const twoQueries = (second, name = "nightly") => ({ name, queries: [{ stages }, { stages, ...second }] });

  it("is slow between queries, unless a person is at a shell", async () => {
    expect(await findingsOf(twoQueries({ pause: 30_000 }))).toMatchObject(
      has("driver-time", /30 s before Query 1.*60% of the run/, /loop over collected rows/),
    );
    expect(await findingsOf(twoQueries({ pause: 30_000 }, "PySparkShell"))).toEqual([]);
    expect(await findingsOf(twoQueries({ pause: 6000 }))).toEqual([]);
  });

  it("is slow to plan a query, unless it is only warming up", async () => {
    expect(await findingsOf(twoQueries({ planning: 12_000 }))).toMatchObject(has("driver-time", /at the start of/));
    expect(await findingsOf({ queries: [{ stages, planning: 12_000 }] })).toEqual([]);
  });

  it("is slow to commit a write", async () => {
    const writes = withMetrics(() => ({ "Output Metrics": { "Records Written": 1e6, "Bytes Written": 1e8 } }));
    const endsLate = on("ExecutionEnd", (event) => ({ ...event, time: event.time + 40_000 }));
    expect(await findingsOf({ queries: [{ stages }], tail: 40_000 }, writes, endsLate)).toMatchObject(
      has("driver-time", /40 s at the end of/, /committing/),
    );
  });

  it("runs a short query in a loop, unless the rounds are a stream's batches", async () => {
    const loop = (description) => ({
      queries: even(30, 0).map((_, round) => ({
        description,
        callSite: round < 15 ? "count at NativeMethodAccessorImpl.java:0" : "count at <unknown>:0",
        planning: 200,
        stages: [{ tasks: even(4, 100) }],
      })),
    });
    expect(await findingsOf(loop(undefined))).toMatchObject(has("many-small-jobs", /^30 queries/));
    expect(await findingsOf(loop("id = 1\nrunId = 2\nbatch = 3"))).toEqual([]);
  });
});

describe("the size of the cluster", () => {
  const busy = (rest = {}) => oneStage(even(16, 60_000), { settings: { "spark.executor.memory": "16g" }, ...rest });

  it("is too many cores if they idled, with no time at stake", async () => {
    const findings = await findingsOf(busy({ tail: 720_000 }));
    expect(findings).toMatchObject(has("idle-cores", /75% of that core time/, /Turn on dynamic allocation/));
    expect(findings[0].timeAtStake).toBeUndefined();
    expect(await findingsOf(busy())).toEqual([]);
  });

  it("takes no idle years from an executor whose arrival is misdated", async () => {
    const stray = { Event: "SparkListenerExecutorAdded", Timestamp: Date.UTC(2027, 0), "Executor ID": "9" };
    const spliced = on("EnvironmentUpdate", (event) => [stray, event]);
    expect(
      await findingsOf(
        busy(),
        spliced,
        on("ApplicationEnd", () => []),
      ),
    ).toEqual([]);
  });

  it("is not blamed for cores that skew left idle", async () => {
    expect(rulesOf(await findingsOf(oneStage([900_000, ...even(15, 5000)])))).toEqual(["skew"]);
  });

  it("is too much memory if no heap was half full and nothing spilled", async () => {
    expect(await findingsOf(busy(), withHeapPeak(3 * GIB))).toMatchObject(has("unused-memory", /3.0 GiB/, /about 5g/));
    expect(await findingsOf(busy({ settings: { "spark.executor.memory": "5g" } }), withHeapPeak(3 * GIB))).toEqual([]);
    const spills = withMetrics(() => ({ "Disk Bytes Spilled": GIB, "Memory Bytes Spilled": GIB }));
    expect(rulesOf(await findingsOf(busy(), withHeapPeak(3 * GIB), spills))).toEqual(["spill"]);
  });

  it("is too little memory if a heap was full, and for an executor if clearing it took time", async () => {
    const collects = withMetrics(() => ({ "JVM GC Time": 6000 }));
    expect(await findingsOf(busy(), withHeapPeak(15.8 * GIB), collects)).toMatchObject(
      has("low-memory", /An executor's heap/, /spark.executor.memory to about 20g/),
    );
    expect(await findingsOf(busy(), withHeapPeak(15.8 * GIB))).toEqual([]);
    const driverIsFull = on("StageCompleted", (event) => [
      {
        Event: "SparkListenerStageExecutorMetrics",
        "Executor ID": "driver",
        "Executor Metrics": { JVMHeapMemory: 0.98 * GIB },
      },
      event,
    ]);
    expect(await findingsOf(busy(), driverIsFull)).toMatchObject(
      has("low-memory", /The driver's heap/, /spark.driver.memory to about 2g/),
    );
  });
});

describe("a pandas function", () => {
  const run = (operator, rowRate) => ({
    queries: [{ rowRate, stages: [{ tasks: even(8, 20_000) }, { tasks: even(8, 20_000), operator }] }],
  });

  it("is a finding only at the pace of a loop", async () => {
    expect(await findingsOf(run("ArrowEvalPython", 5))).toMatchObject(has("python-udf", /a loop/, /whole columns/));
    expect(await findingsOf(run("FlatMapGroupsInPandas", 5))).toMatchObject(has("python-udf", /each group/));
    expect(await findingsOf(run("ArrowEvalPython", 500))).toEqual([]);
  });
});

describe("a table that three queries read", () => {
  const queries = [1, 2, 3].map((line) => ({ callSite: `job.py:${line}`, stages: [{ tasks: even(8, 5000) }] }));

  it("is repeated work if it must be parsed each time, and not if it is Parquet", async () => {
    const asCsv = on("ExecutionStart", (event) =>
      JSON.parse(JSON.stringify(event).replaceAll("parquet", "csv").replaceAll("Parquet", "CSV")),
    );
    expect(await findingsOf({ queries }, asCsv)).toMatchObject(has("repeated-work", /^3 actions.*read the same/));
    expect(await findingsOf({ queries })).toEqual([]);
  });
});
