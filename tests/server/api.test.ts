import { readdirSync, statSync } from "node:fs";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { compare, F, showJobs, StorageLevel, sweep, Window } from "../../lib/index.js";
import { attempt, schemaOf } from "../spark/reference.js";
import { bothSessions, exchangesOf, rowsOf } from "./support/both.js";

const { local, remote, expectSame } = bothSessions();
const { spark } = remote;
let log;
beforeEach(() => {
  log = vi.spyOn(console, "log").mockImplementation(() => {});
  log.mockClear();
});
afterAll(() => log.mockRestore());

const TYPES =
  "b BOOLEAN, i INT, l LONG, f FLOAT, d DOUBLE, s STRING, dt DATE, ts TIMESTAMP, a ARRAY<LONG>, `odd.name``` STRING";
const everyType = (session) =>
  session.createDataFrame(
    [
      [true, -5, 2n ** 62n, 1.5, NaN, "é'😀", "1969-07-20", "2016-02-29 23:59:59.123456", [2n ** 60n, null], "x"],
      [false, 0, 0, 0, 0, "", "2016-01-01", "1960-01-01 00:00:00", [], "y"],
      [null, null, null, null, null, null, null, null, null, "z"],
    ],
    TYPES,
  );

/** A call of each function of F that the random queries and the reference cases leave out, or that has arguments of its own shape. */
function columns() {
  const [i, s, d, dt, ts, a] = ["i", "s", "d", "dt", "ts", "a"].map(F.col);
  const ordered = Window.orderBy(F.desc_nulls_first("i"));
  const ofOne = (names, column) => names.split(" ").map((name) => F[name](column));
  return {
    literals: [null, false, 0, 2 ** 40, -(2n ** 63n), 0.5, Infinity, "'; --", new Date(0), [1, null]].map(F.lit),
    operators: [
      i.eqNullSafe(null),
      i.notEqual(0),
      i.between(-9, 0),
      i.mod(3),
      i.divide(2),
      i.isin(0, 1),
      d.isNaN(),
      s.like("%'%"),
      s.ilike("É%"),
      s.rlike("^.$"),
      s.contains("'"),
      s.startsWith("é"),
      s.endsWith("x"),
      s.substr(1, 2),
      s.try_cast("int"),
      ts.cast("string"),
      F.when(i.gt(0), 1).when(i.lt(0), 2).otherwise(3),
      F.col("`odd.name```"),
      F.array("i", "i").getItem(1),
    ],
    maths: [
      ...ofOne(
        "abs negative ceil floor signum sqrt cbrt exp ln log log10 log2 log1p sin cos tan asin acos atan degrees radians hash xxhash64",
        i,
      ),
      F.round("f"),
      F.bround("f", 0),
      F.log(2, "l"),
      F.pow(i, 2),
      F.pmod(i, 3),
      F.atan2(i, 1),
      F.try_add("l", "l"),
      F.try_subtract(i, 1),
      F.try_multiply("l", 9),
      F.try_divide(1, i),
      F.greatest("i", "l"),
      F.least("i", "l"),
    ],
    nulls: [
      F.nvl("i", "l"),
      F.ifnull("i", "l"),
      F.nvl2("i", "s", "s"),
      F.nullif("i", "l"),
      F.nanvl("d", "f"),
      ...ofOne("isnull isnotnull isnan", d),
    ],
    strings: [
      ...ofOne("upper lower initcap length octet_length ascii trim ltrim rtrim reverse", s),
      F.concat(s, s),
      F.concat_ws("-", s, s),
      F.substring_index(s, "'", 1),
      F.split_part(s, F.lit("'"), 2),
      F.left(s, 1),
      F.right(s, 1),
      F.lpad(s, 5, "*"),
      F.rpad(s, 5, "*"),
      F.repeat(s, 2),
      F.replace(s, F.lit("'")),
      F.translate(s, "é", "e"),
      F.instr(s, "'"),
      F.locate("'", s),
      F.regexp_extract(s, "(.)'", 1),
      F.regexp_replace(s, "'", "_"),
      F.split(s, "'"),
    ],
    dates: [
      ...ofOne("year quarter month weekofyear day dayofmonth dayofweek weekday dayofyear last_day", dt),
      ...ofOne("hour minute second to_date to_timestamp", ts),
      F.unix_timestamp(ts),
      F.try_to_date(s, "yyyy"),
      F.try_to_timestamp(s),
      F.from_unixtime(i),
      F.timestamp_seconds(i),
      F.date_format(ts, "yyyy/MM"),
      F.trunc(dt, "year"),
      F.date_trunc("hour", ts),
      F.make_date(2016, 2, 29),
      F.date_add(dt, 1),
      F.date_sub(dt, 1),
      F.add_months(dt, 1),
      F.datediff(dt, ts),
      F.months_between(dt, ts),
    ],
    arrays: [
      ...ofOne("size array_distinct array_min array_max sort_array", a),
      F.get(a, 0),
      F.try_element_at(a, 1),
      F.array_contains(a, 0),
      F.array_join(F.array(s, s), "|"),
    ],
    generators: [F.posexplode_outer(a).alias("at", "item")],
    aggregates: [
      ...ofOne(
        "count countDistinct approx_count_distinct sum sum_distinct avg min max stddev stddev_pop variance var_pop",
        i,
      ),
      F.count("*"),
      F.count_if("b"),
      F.bool_and("b"),
      F.bool_or("b"),
      F.min_by("s", "i"),
      F.max_by("s", "i"),
      F.first("dt", true).isNull(),
      F.size(F.collect_set(i)),
    ],
    windows: [
      F.row_number(),
      F.percent_rank(),
      F.cume_dist(),
      F.ntile(2),
      F.lag(i),
      F.lead(i, 1, 7),
      F.nth_value(i, 2, true),
    ]
      .map((call) => call.over(ordered))
      .concat(
        F.sum(i).over(ordered.rowsBetween(-1, Window.unboundedFollowing)),
        F.count(i).over(ordered.rangeBetween(-5, 0)),
      ),
  };
}

test.each(Object.entries(columns()))("%s give the same values", async (_, list) => {
  await expectSame({}, ({ spark }) => rowsOf(everyType(spark).select(list)));
});

test.each([
  ["local rows of every type", (df) => df],
  ["no rows", (df) => df.limit(0)],
  ["no columns", (df) => df.select()],
  ["renaming and dropping", (df) => df.withColumnRenamed("i", "n").drop("b", F.col("l")).withColumn("s", F.lit(1))],
  ["stars", (df) => df.alias("x").select("x.*", df.col("i"))],
  ["a self-join", (df) => df.alias("x").join(df.alias("y"), F.expr("x.i < y.i")).select("x.i", "y.s")],
  ["a union by name", (df) => df.select("i", "s").unionByName(df.select("l", "i"), true)],
  ["sums of every number", (df) => df.select("b", "i", "f", "s").groupBy("b").sum()],
  ["aggregates by name", (df) => df.groupBy().agg({ i: "mean" })],
  ["dropDuplicates", (df) => df.select("s", F.lit(1).alias("k")).dropDuplicates("k").select("k")],
  ["an order by range", (df) => df.repartitionByRange(2, F.desc("i")).sortWithinPartitions("s")],
])("%s", async (_, query) => {
  await expectSame({}, async ({ spark }) => [
    await schemaOf(query(everyType(spark))),
    await rowsOf(query(everyType(spark))),
  ]);
});

test("the actions, a sample and a checkpoint", async () => {
  await expectSame({ "spark.checkpoint.dir": "checkpoints" }, async ({ spark }) => {
    const df = spark.range(10, 1000, 7, 3).sample(0.5, 42);
    const saved = [await df.checkpoint(), await df.localCheckpoint(false)];
    await df.show(2);
    return [
      [await df.count(), await df.take(2), await df.first(), await df.isEmpty(), await df.partitionSizes()],
      [(await df.toArquero()).objects(), log.mock.lastCall],
      await saved[0].join(saved[1], saved[0].col("id").equalTo(saved[1].col("id").plus(7))).count(),
    ];
  });
});

test("errors keep their conditions", async () => {
  const conditions = await expectSame({}, ({ spark }) =>
    Promise.all(
      [
        spark.range(3).select("zz"),
        spark.range(3).selectExpr("1 / id"),
        spark.range(3).selectExpr("int(concat('x', id))"),
        spark.read.csv("nothing"),
        spark.table("none"),
      ].map((df) => attempt(() => df.collect())),
    ),
  );
  expect(conditions.map(({ error }) => error)).toEqual([
    "UNRESOLVED_COLUMN.WITH_SUGGESTION",
    "DIVIDE_BY_ZERO",
    "CAST_INVALID_INPUT",
    "PATH_NOT_FOUND",
    "TABLE_OR_VIEW_NOT_FOUND",
  ]);
});

test("each reads the other's partitioned Parquet", async () => {
  const table = (session) =>
    everyType(session)
      .withColumn("day", F.col("dt"))
      .withColumn("text", F.concat("s", F.lit("a=b/c %")));
  const expected = await rowsOf(table(local.spark));
  for (const [writer, reader] of [
    [local, remote],
    [remote, local],
  ]) {
    const path = writer.folder.path("exchange");
    await table(writer.spark).write.partitionBy("day", "text").parquet(path);
    expect(readdirSync(path)).toContain("day=1969-07-20");
    expect(await rowsOf(reader.spark.read.parquet(path))).toEqual(expected);
  }
});

test("a CSV file may repeat a column's name, partitioned or not", async () => {
  const conditions = await expectSame({}, async ({ spark, folder }) => {
    const twice = spark.range(2).selectExpr("id", "id", "1 part");
    await twice.write.csv(folder.path("twice"), { header: true });
    await twice.write.partitionBy("part").csv(folder.path("parted"), { header: true });
    return Promise.all(
      ["twice", "parted"].map((name) => spark.read.csv(folder.path(name), { header: true }).columns()),
    );
  });
  expect(conditions).toEqual([
    ["id0", "id1", "part"],
    ["id0", "id1", "part"],
  ]);
});

test("tables, buckets, save modes and the cache", async () => {
  await expectSame({ "spark.sql.autoBroadcastJoinThreshold": -1 }, async ({ spark }) => {
    const write = (mode) =>
      attempt(() => spark.range(100).write.mode(mode).bucketBy(4, "id").sortBy("id").saveAsTable("kept"));
    const modes = [await write("error"), await write("error"), await write("append"), await write("ignore")];
    const kept = spark.table("kept");
    const seen = [
      modes,
      await kept.count(),
      await exchangesOf(kept.join(kept, "id")),
      await spark.catalog.listTables(),
    ];
    seen.push(
      (await kept.persist("DISK_ONLY").storageLevel()) === StorageLevel.DISK_ONLY,
      /InMemoryRelation/.test(await kept.explainString("extended")),
    );
    seen.push((await kept.unpersist().storageLevel()) === StorageLevel.NONE);
    await spark.catalog.dropTable("kept");
    return [...seen, await spark.catalog.tableExists("kept")];
  });
});

test("formats and settings that only Spark has", async () => {
  await spark.range(5).write.format("orc").option("compression", "zstd").save(remote.folder.path("orc"));
  expect(await spark.read.format("orc").load(remote.folder.path("orc")).count()).toBe(5);
  spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
  expect(
    await spark
      .range(1)
      .select(F.hour(F.lit(new Date(0))).alias("hour"))
      .first(),
  ).toEqual({ hour: 9 });
  spark.conf.set("spark.sql.shuffle.partitions", "many");
  await expect(spark.range(1).count()).rejects.toThrow("INVALID_CONF_VALUE");
  spark.conf.unset("spark.sql.shuffle.partitions");
  expect(
    await Promise.all(["spark.sql.shuffle.partitions", "spark.master"].map((key) => spark.conf.fetch(key))),
  ).toEqual(["200", "local[2]"]);
});

test("long chains run, and one beyond the server's limit says what to do", async () => {
  const chain = (count, first, next) => Array.from({ length: count }, (_, step) => step).reduce(next, first);
  const id = F.col("id");
  const columns = chain(110, spark.range(1).withColumn("x", id), (df) => df.withColumn("x", F.col("x").plus(1)));
  expect(await columns.collect()).toEqual([{ id: 0, x: 110 }]);
  const isEven = chain(110, F.lit(false), (condition, step) => condition.or(id.equalTo(2 * step)));
  expect(await spark.range(1000).filter(isEven).count()).toBe(110);
  const unions = (count) =>
    chain(count, spark.range(0), (df, step) => df.union(spark.createDataFrame([[step]], "id LONG")));
  expect(await unions(110).columns()).toEqual(["id"]);
  await expect(unions(520).columns()).rejects.toThrow(/FAILED_TO_PARSE_TOO_COMPLEX.*localCheckpoint/);
});

test("an option that minds its case reaches Parquet", async () => {
  const path = remote.folder.path("bloom");
  await spark.range(0, 10, 1, 1).toDF("Id").write.option("parquet.bloom.filter.enabled#Id", true).parquet(path);
  const file = readdirSync(path).find((name) => name.startsWith("part-"));
  expect(statSync(`${path}/${file}`).size, "the filter takes a megabyte").toBeGreaterThan(2 ** 20);
});

test("an error has its whole message, and its causes", async () => {
  const long = spark.range(1).selectExpr("raise_error(concat(repeat('x', 5000), 'the end'))");
  await expect(long.collect()).rejects.toThrow(/^\[USER_RAISED_EXCEPTION] x{5000}the end/);
  const strict = spark.read.schema("n INT").csv(remote.folder.file("1\nten\n"), { mode: "FAILFAST" });
  await expect(strict.collect()).rejects.toMatchObject({
    condition: "FAILED_READ_FILE.NO_HINT",
    message: expect.stringContaining('NumberFormatException: For input string: "ten"'),
    cause: { condition: "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION" },
  });
});

describe("spark.sql", () => {
  test("brings back a struct whatever its fields are named, and however deep it is", async () => {
    const twice = "named_struct('a', 1, 'a', 2)";
    const df =
      spark.sql(`SELECT named_struct('a', 1, 'a', null, '__proto__', 3, '2', 4, '1', 5) s, array(${twice}, null) s,
      map('k', array(${twice})) m, ${"named_struct('a', ".repeat(40)}1${")".repeat(40)} deep`);
    expect(await df.first()).toEqual({
      s: '{"a":1,"a":null,"__proto__":3,"2":4,"1":5}',
      s_1: ['{"a":1,"a":2}', null],
      m: '{"k":[{"a":1,"a":2}]}',
      deep: `${'{"a":'.repeat(40)}1${"}".repeat(40)}`,
    });
    const unsendable = spark.sql("SELECT array(named_struct('a', 1, 'a', 2, 'a_0', 3))");
    await expect(unsendable.collect()).rejects.toThrow("DUPLICATED_FIELD_NAME_IN_ARROW_STRUCT");
  });

  test("binds its arguments, reads a view, and goes on as a DataFrame", async () => {
    await spark.range(10).createOrReplaceTempView("numbers");
    const text = "'; DROP TABLE x --";
    expect(
      await spark
        .sql("SELECT id, :text t FROM numbers WHERE id > :least", { least: 7, text })
        .filter("id < 9")
        .collect(),
    ).toEqual([{ id: 8, t: text }]);
    expect(await spark.sql("SELECT ? + ? n", [1, 2]).first()).toEqual({ n: 3 });
  });

  test("runs a command once, at once, and before whatever comes next", async () => {
    await spark.sql("CREATE TABLE log (n INT) USING parquet");
    const insert = spark.sql("INSERT INTO log VALUES (1)");
    expect(await spark.table("log").count()).toBe(1);
    await insert.collect();
    expect(await spark.sql("SELECT * FROM default.log").count()).toBe(1);
    await expect(Promise.resolve(spark.sql("SELEC"))).rejects.toThrow("PARSE_SYNTAX_ERROR");
    await expect(spark.sql("SELEC").select("a").collect()).rejects.toThrow("PARSE_SYNTAX_ERROR");
    await expect(local.spark.range(1).union(insert).collect()).rejects.toThrow("SESSION_NOT_SAME");
  });

  test("brings back Spark's other types without losing a digit", async () => {
    const df = spark.sql(`SELECT -0.05 a, 12345678901234567890.5 b, 123456789012345678BD c, 1Y d, X'0aff' e,
      named_struct('n', array(9007199254740993L, null), 'm', map(DATE'2016-01-02', '"')) f`);
    expect(await df.first()).toEqual({
      a: -0.05,
      b: "12345678901234567890.5",
      c: 123456789012345678n,
      d: 1,
      e: "0aff",
      f: '{"n":[9007199254740993,null],"m":{"2016-01-02":"\\""}}',
    });
    expect((await df.schema()).map(({ type }) => type).slice(0, 2)).toEqual(["decimal(2,2)", "decimal(21,1)"]);
    await expect(spark.sql("SELECT INTERVAL 1 DAY span").collect()).rejects.toThrow("The column `span`");
  });
});

describe("metrics", () => {
  const grouped = (df) => df.groupBy(F.col("id").mod(5)).count();

  test("feed the job view, and a write's are unavailable and not zero", async () => {
    await grouped(spark.range(0, 1000, 1, 4)).collect();
    expect(spark.lastJob().metrics).toMatchObject({
      recordsRead: 1000,
      shuffleRecordsWritten: 20,
      diskBytesSpilled: NaN,
      gcTime: NaN,
    });
    spark.lastJob().show();
    expect(log.mock.lastCall[0]).toMatch(/Exchange into 200 +\(20 rows, [^]*Range +\(1,000 rows\)/);
    expect(() => spark.lastJob().whatIf({ executors: 9 })).toThrow("A server reports none");
    expect(spark.lastJob().advise()).toEqual([]);
    await grouped(spark.range(1000)).write.format("noop").save();
    expect(showJobs(1, spark)[0].metrics.shuffleRecordsWritten).toBeNaN();
    expect(log.mock.lastCall[0]).toMatch(/save.*unavailable/);
  });

  test("feed a comparison, also of one backend with the other, and a sweep", async () => {
    spark.conf.set("spark.sql.shuffle.partitions", 2);
    const { here, there } = await compare(
      { here: grouped(local.spark.range(1000)), there: grouped(spark.range(1000)) },
      { runs: 2 },
    );
    expect([here, there].map(({ metrics }) => metrics.shuffleRecordsWritten)).toEqual([10, 10]);
    expect(log.mock.calls.join()).toMatch(/there.*unavailable[^]*The results are equal/);
    expect(log.mock.calls.join(), "how the counters were got is no part of the plan").not.toMatch(
      /Filter|To the driver/,
    );
    const joined = spark.range(100).join(spark.range(5), "id");
    const points = await sweep("spark.sql.autoBroadcastJoinThreshold", [-1, "10m"], joined, { spark, runs: 2 });
    expect(points.map(({ metrics }) => metrics.shuffleRecordsWritten)).toEqual([105, 0]);
  });
});
