// The client against a scripted server. tests/server has it against a real Spark.
import { createServer } from "node:net";
import { inspect } from "node:util";
import { status } from "@grpc/grpc-js";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Address } from "../../lib/connect/address.js";
import { F, showMovement, sizing, SparkSession } from "../../lib/index.js";
import { freePorts } from "../../lib/workbook/kernel/connection.js";
import { testSession } from "../support/spark.js";
import { COMPLETE, fakeServer, rows, SCHEMA } from "./support/fake-server.js";

const local = testSession();
const BREAK = { code: status.UNAVAILABLE, details: "reset" };
const numbers = async (spark) => (await spark.range(1).collect()).map(({ n }) => n);

describe("a connection string", () => {
  test.each([
    ["sc://spark.example", { place: "spark.example:15002", usesTls: false }],
    ["sc://[::1]:7/", { place: "[::1]:7", isLoopback: true }],
    ["sc://spark.example:443/;use_ssl=TRUE;user_id=a%3Bb", { usesTls: true, userId: "a;b" }],
    ["sc://spark.example/;token=t;use_ssl=false", { usesTls: true }],
    ["sc://localhost/;token=t", { usesTls: false }],
  ])("%s", (text, expected) => expect(new Address(text)).toMatchObject(expected));

  test.each([
    ["http://host/;token=s3cret", "must start with sc://"],
    ["sc://host;token=s3cret", "/; before any parameters"],
    ["sc://user:s3cret@host", "needs a host"],
    ["sc://host/path;token=s3cret", "needs a host"],
    ["sc://host:99999/;token=s3cret", "port"],
    ["sc://host/;s3cret", "parameter 1"],
    ["sc://host/;a=b;token=s3cret%", "parameter 2"],
    ["sc://host/;token=s3cret%0A", "not plain ASCII"],
    ["sc://host/;use_ssl=s3cret", "use_ssl"],
    ["sc://host/;session_id=s3cret", "UUID"],
  ])("%s is refused without being quoted", (text, problem) => {
    expect(() => new Address(text)).toThrow(problem);
    for (const method of ["remote", "master"])
      expect(() => SparkSession.builder()[method](text.replace("http", "sc:"))).toThrow(/^(?!.*s3cret)/s);
  });
});

test("the token goes in a header, and shows nowhere", async () => {
  const echo = { code: status.UNAUTHENTICATED, details: "bad header: Bearer s3cret" };
  const { url, spark, calls } = await fakeServer([[echo]], ";token=s3cret;x-cluster=7");
  const error = await numbers(spark).catch((thrown) => thrown);
  expect(error.condition).toBe("UNAUTHENTICATED");
  expect(calls[0].headers).toMatchObject({ authorization: "Bearer s3cret", "x-cluster": "7" });
  const things = [
    error,
    spark,
    spark.conf,
    spark.conf.getAll(),
    spark.catalog,
    spark.range(1),
    spark.lastJob(),
    SparkSession.builder().config("spark.remote", url),
  ];
  expect(inspect(things, { depth: 12, showHidden: true, customInspect: false })).not.toContain("s3cret");
});

describe("a stream", () => {
  test("that breaks or ends early is taken up after its last response", async () => {
    const { spark, calls, names } = await fakeServer([
      [SCHEMA, rows(0, 1), BREAK],
      [BREAK],
      [rows(2)],
      [rows(3), COMPLETE],
    ]);
    expect(await numbers(spark)).toEqual([0, 1, 2, 3]);
    expect(names()).toEqual(["ExecutePlan", "ReattachExecute", "ReattachExecute", "ReattachExecute", "ReleaseExecute"]);
    expect(calls.slice(2, 5).map(({ request }) => request.lastResponseId)).toEqual(["from 0", "from 0", "from 2"]);
    expect(calls[1].request.clientObservedServerSideSessionId).toBe("one");
  });

  test("is started again only if the server never got the plan", async () => {
    const unknown = { code: status.INTERNAL, details: "[INVALID_HANDLE.OPERATION_NOT_FOUND] No such operation." };
    const { spark } = await fakeServer([
      [BREAK],
      [unknown],
      [SCHEMA, rows(0), COMPLETE],
      [SCHEMA, rows(0), BREAK],
      [unknown],
    ]);
    expect(await numbers(spark)).toEqual([0]);
    await expect(numbers(spark)).rejects.toMatchObject({ condition: "INVALID_HANDLE.OPERATION_NOT_FOUND" });
  });

  test.each([
    ["a gap", [SCHEMA, rows(0), rows(2), COMPLETE], "INCOMPLETE_RESULT"],
    [
      "fewer rows than it says",
      [SCHEMA, { arrowBatch: { ...rows(0).arrowBatch, rowCount: 2 } }, COMPLETE],
      "INCOMPLETE_RESULT",
    ],
    ["a server that stays away", [SCHEMA, rows(0)], "CONNECTION_FAILED"],
  ])("with %s fails, and gives no short result", async (_, script, condition) => {
    const { spark } = await fakeServer([script]);
    await expect(numbers(spark)).rejects.toMatchObject({ condition });
    expect(spark.lastJob()).toMatchObject({ status: "failed", metrics: { recordsRead: NaN } });
  });
});

test("a port that is closed, or a host that says nothing, fails by itself", async () => {
  const silent = createServer((socket) => socket.on("error", () => {}));
  await new Promise((resolve) => silent.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void silent.close());
  for (const port of [...(await freePorts(1)), silent.address().port]) {
    const spark = SparkSession.builder().remote(`sc://127.0.0.1:${port}`).create();
    await expect(numbers(spark)).rejects.toThrow(
      `No Spark Connect server answers at 127.0.0.1:${port}. Start one with "npm run spark"`,
    );
    await spark.stop();
  }
});

test("stop interrupts what is running, drops what was cached, and releases the session", async () => {
  const { spark, names, calls } = await fakeServer([[SCHEMA, { hangs: true }]]);
  spark.range(3).cache();
  const running = expect(numbers(spark)).rejects.toThrow("the session was stopped");
  await vi.waitUntil(() => names().includes("ExecutePlan"), 60_000);
  await spark.stop();
  await running;
  expect(names()).toEqual([
    "AnalyzePlan",
    "ExecutePlan",
    "Interrupt",
    "ReleaseExecute",
    "AnalyzePlan",
    "ReleaseSession",
  ]);
  expect(calls.at(-2).request).toHaveProperty("unpersist");
});

test("an action has the settings of the moment it was called, and only changes are sent", async () => {
  const { spark, calls } = await fakeServer([
    [SCHEMA, COMPLETE],
    [SCHEMA, COMPLETE],
  ]);
  spark.conf.set("spark.anything", 1);
  const first = numbers(spark);
  spark.conf.unset("spark.anything");
  await first;
  await numbers(spark);
  expect(
    calls.flatMap(({ name, request }) => (name === "Config" ? request.operation : name === "ExecutePlan" ? name : [])),
  ).toEqual([
    { set: { pairs: [{ key: "spark.sql.session.timeZone", value: "UTC" }] } },
    { set: { pairs: [{ key: "spark.anything", value: "1" }] } },
    "ExecutePlan",
    { unset: { keys: ["spark.anything"] } },
    "ExecutePlan",
  ]);
});

test.each([
  [
    "built-in functions",
    (df) =>
      df
        .filter(F.udf((id) => id > 1, "boolean")("id").and(true))
        .groupBy()
        .sum()
        .collect(),
  ],
  ["toArquero", (df) => df.mapInArquero((table) => table, "id LONG").write.parquet("out")],
  ["Use DataFrames", (df) => df.rdd],
  ["Use DataFrames", (_, spark) => spark.sparkContext],
  ["Write it to files", async (df) => df.union(await local.range(1).localCheckpoint()).count()],
  ["local session", (df) => showMovement(df)],
  ["Storage tab", (df) => sizing.inMemory(df)],
  ["Storage tab", (_, spark) => spark.caches()],
])("what cannot run there is refused before anything is sent, with: %s", async (alternative, work) => {
  const { spark, calls } = await fakeServer();
  await expect(async () => work(spark.range(3), spark)).rejects.toMatchObject({
    condition: "UNSUPPORTED_CONNECT_FEATURE",
    message: expect.stringContaining(alternative),
  });
  expect(calls).toEqual([]);
});

test("the local engine says where SQL can run", async () => {
  expect(() => local.sql("SELECT 1")).toThrow("npm run spark");
  await expect(local.range(1).createOrReplaceTempView("v")).rejects.toThrow("needs a real Spark");
});

test("SPARK_REMOTE moves getOrCreate() to the server, and one kind of session is never taken for the other", async () => {
  const warned = vi.spyOn(console, "warn").mockImplementation(() => {});
  vi.stubEnv("SPARK_REMOTE", "sc://127.0.0.1:9/;token=s3cret");
  onTestFinished(() => void vi.unstubAllEnvs());
  const builder = () => SparkSession.builder().master("local[1]");
  const [remote, own] = [builder().getOrCreate(), builder().create()];
  expect([inspect(remote), inspect(own)]).toEqual(["SparkSession on 127.0.0.1:9", "SparkSession on local[1]"]);
  expect(warned).toHaveBeenLastCalledWith(
    "WARN SPARK_REMOTE is set, so this session runs on 127.0.0.1:9, and its master is ignored.",
  );
  expect(() => builder().remote("sc://127.0.0.1:9").create()).toThrow("CANNOT_CONFIGURE_SPARK_CONNECT_MASTER");
  vi.unstubAllEnvs();
  expect(() => builder().getOrCreate()).toThrow("A session on 127.0.0.1:9 is running");
  await Promise.all([remote.stop(), own.stop()]);
});
