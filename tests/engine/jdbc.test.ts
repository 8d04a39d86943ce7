// Runs against the embedded database, or against the server at SHUFFLEBOOK_POSTGRES_URL.
import { inspect } from "node:util";
import { afterAll, expect, test, vi } from "vitest";
import { F, startDatabase } from "../../lib/index.js";
import { jobOutputs } from "../../lib/insight/job/job-view.js";
import { withDatabase } from "../../lib/sources/jdbc/connection.js";
import { connectionOf } from "../../lib/sources/jdbc/options.js";
import { rowArrays, rowsAsText, sorted, testSession } from "../support/spark.js";

const spark = testSession();
const { url, stop } = await startDatabase();
const sql = (text) => withDatabase(connectionOf({ url }), async ({ send }) => (await send(text)).rows);
const SCHEMA = `shufflebook_test_${process.pid}`;
await sql(`CREATE SCHEMA ${SCHEMA}`);
afterAll(async () => {
  await sql(`DROP SCHEMA ${SCHEMA} CASCADE`);
  await stop();
});

let tableCount = 0;
const newName = () => `${SCHEMA}.t${tableCount++}`;
const read = (table, options) => spark.read.jdbc(url, table, options);
const sent = () => spark.lastJob().tasks.flatMap(({ statements }) => statements);
async function saved(df) {
  const table = newName();
  await df.write.jdbc(url, table);
  return table;
}

const values = spark
  .range(-3, 9)
  .selectExpr(
    "nullif(id, 0) n",
    "int(id) i",
    "if(id = 1, null, id * 1000000000000000001) big",
    "case id when 2 then double('NaN') when 3 then double('-Infinity') when 4 then null else id / 3 end x",
    "float(id / 3) f",
    "id > 2 b",
    `get(array('a', 'B', 'é%', '_', "'; DROP TABLE t; --", '{"\\\\,}', '', 'NULL'), int(id)) \`a "b"\``,
    "date_add(date'2020-02-27', int(id)) d",
    "timestamp_seconds(id * 40000.000001) t",
  );
const table = await saved(values);

test("every type survives the trip, under any column name", async () => {
  expect(await read(table).schema()).toEqual((await values.schema()).map((field) => ({ ...field, nullable: true })));
  expect(sorted(await rowsAsText(values))).toEqual(sorted(await rowsAsText(read(table))));
  expect(spark.lastJob().metrics).toMatchObject({ numTasks: 1, recordsRead: 12 });
});

test.each([
  "n > 2",
  "3 >= n",
  "n != 2",
  "n <=> 2",
  "not (n <=> 2)",
  "n is null or b",
  "not b",
  "n in (1, 2, null)",
  "n not in (1, 2)",
  "n in (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)",
  "x > 1",
  "f = float(1 / 3)",
  "big = 2000000000000000002",
  "d < date'2020-02-29'",
  "t > timestamp'1970-01-01 11:06:40'",
  "S < 'a'",
  "S = ''",
  'S = "\'; DROP TABLE t; --"',
  "endswith(S, '%')",
  "startswith(S, '_')",
  "contains(S, '\\\\')",
])("the filter %s is done by the database, with the engine's own result", async (text) => {
  const condition = text.replace(/\bS\b/, '`a "b"`');
  const expected = sorted(await rowArrays(values.filter(condition).select("i")));
  expect(sorted(await rowArrays(read(table).filter(condition).select("i")))).toEqual(expected);
  expect(spark.lastJob().metrics.recordsRead).toBe(expected.length);
  expect(sent()[0].text).toMatch(/^SELECT "i" FROM [^']*$/);
});

test("the plan is Spark's: what cannot be pushed stays, with the columns that it needs", async () => {
  const plan = async (df) => (await df.explainString()).replace(/#\d+L?|== Physical Plan ==\n/g, "").trim();
  expect(await plan(read(table).filter("n < 10 and n % 2 = 0").select("d"))).toBe(
    `Project [d]\n+- Filter ((n % 2) = 0)\n   +- Scan JDBCRelation(${table}) [numPartitions=1] [d,n] PushedFilters: [*IsNotNull(n), *LessThan(n,10)], ReadSchema: struct<d:date,n:bigint>`,
  );
  expect(await plan(read(table, { pushDownPredicate: false }).filter("n < 10"))).toMatch(
    /^Filter .*\n.*PushedFilters: \[\]/,
  );
  expect([await read(table).count(), sent()[0].text]).toEqual([12, expect.stringMatching(/^SELECT 1 FROM/)]);
});

test.each([
  ["N", 2, 8, [7, 2, 3]],
  ["d", "2020-02-25", "2020-03-05", [4, 3, 5]],
  ["t", "1970-01-01 00:00:00", "1970-01-04 00:00:00", [6, 2, 4]],
])("bounds on %s place the cuts and lose no row", async (partitionColumn, lowerBound, upperBound, sizes) => {
  const df = read(table, { partitionColumn, lowerBound, upperBound, numPartitions: 3, fetchsize: 2 });
  expect(await df.partitionSizes()).toEqual(sizes);
  expect(jobOutputs(spark.lastJob()).at(-1).text).toMatch(/< \$1\S* OR "\w" IS NULL/);
  expect(await df.take(1)).toHaveLength(1);
});

test("a query or a subquery runs in the database, and other types come as text or with a warning", async () => {
  const query = `SELECT count(*) AS n FROM ${table} -- all of it`;
  expect(
    await spark.read
      .format("jdbc")
      .options({ url: `jdbc:${url}`, query })
      .load()
      .collect(),
  ).toEqual([{ n: 12 }]);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const odd = read(`(SELECT '{1,2}'::int[] a, 1.50 m, 7::smallint s) q`);
  expect(await odd.filter("startswith(a, '{') and s < 100000").collect()).toEqual([{ a: "{1,2}", m: 1.5, s: 7 }]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("NUMERIC column `m`")]]);
  warn.mockRestore();
});

test("two scans that filter on different columns are not taken for each other", async () => {
  const df = read(await saved(spark.range(4).selectExpr("id k", "id a", "3 - id b")));
  const side = (column) => df.filter(`${column} < 2`).select("k").repartition(2);
  expect(sorted(await rowArrays(side("a").union(side("b"))))).toEqual([[0], [1], [2], [3]]);
});

test("save modes, and a table can be overwritten from itself", async () => {
  const name = await saved(spark.range(3));
  await expect(spark.range(1).write.jdbc(url, name)).rejects.toThrow("already exists");
  await spark.range(1).write.jdbc(url, name, { mode: "ignore" });
  await read(name, { fetchsize: 1 }).toDF("ID").write.jdbc(url, name, { mode: "append", batchsize: 2 });
  await read(name)
    .repartition(5)
    .selectExpr("id + 1 id")
    .write.jdbc(url, name, { mode: "overwrite", numPartitions: 2 });
  expect(sent().filter(({ text }) => text.startsWith("INSERT"))).toHaveLength(2);
  expect(await sql(`SELECT sum(id) FROM ${name}`)).toEqual([["12"]]);
  await expect(spark.range(1).toDF("other").write.jdbc(url, name, { mode: "append" })).rejects.toThrow(
    "has no column `other`",
  );
});

test("a failed overwrite leaves the old table whole, and nothing else", async () => {
  const name = await saved(spark.range(3));
  await sql(`ALTER TABLE ${name} ADD PRIMARY KEY (id)`);
  const tables = () => sql(`SELECT count(*) FROM pg_tables WHERE schemaname = '${SCHEMA}'`);
  const before = await tables();
  await expect(
    spark.range(9).selectExpr("1 / (id - 7) id").write.jdbc(url, name, { mode: "overwrite" }),
  ).rejects.toThrow("DIVIDE_BY_ZERO");
  await expect(
    spark.range(9).select(F.lit(1).alias("id")).write.jdbc(url, name, { mode: "overwrite", truncate: true }),
  ).rejects.toThrow("duplicate key");
  expect([await read(name).count(), await tables()]).toEqual([3, before]);
});

test.each([
  [{ dbtable: "t; DROP TABLE t" }, "must be a table's name"],
  [{ dbtable: "(SELECT 1) q; SELECT 1 FROM (SELECT 1) r" }, "multiple commands"],
  [{ dbtable: "nowhere" }, 'relation "nowhere" does not exist'],
  [{ query: "SELECT 1" }, "Give one of"],
  [{ partitionColumn: "n", numPartitions: 2 }, "all or none"],
  [{ partitionColumn: "b", lowerBound: 0, upperBound: 9, numPartitions: 2 }, "must be a number, a date or a timestamp"],
  [{ partitionColumn: "n", lowerBound: "0 OR 1=1", upperBound: 9, numPartitions: 2 }, "is not a"],
  [{ partitionColumn: "n", lowerBound: 9, upperBound: 0, numPartitions: 2 }, "is above"],
  [{ url: "jdbc:mysql://user:secret@host/db" }, /^(?!.*secret).*Only PostgreSQL/],
])("the options %o are refused", async (options, message) => {
  await expect(async () =>
    spark.read
      .format("jdbc")
      .options({ url, dbtable: table, ...options })
      .load()
      .count(),
  ).rejects.toThrow(message);
});

test("a password reaches no plan, job, error or printed value", async () => {
  const password = new URL(url).password || "s3cret&word";
  const reader = spark.read.format("jdbc").options({ url, dbtable: table, password });
  const df = reader.load();
  await df.count();
  const shown = [
    await df.explainString(true),
    inspect([reader, df, df.write.option("password", password), spark.lastJob()], { depth: 9 }),
  ];
  shown.push(await reader.option("dbtable", "nowhere").load().count().catch(inspect));
  const closed = await startDatabase("");
  await closed.stop();
  shown.push(await reader.option("url", closed.url).load().count().catch(inspect));
  expect(shown.at(-1)).toContain("Cannot connect to PostgreSQL at 127.0.0.1:");
  expect(shown.join()).not.toContain(password.slice(0, 6));
});

test("a write empties the caches of its table", async () => {
  const name = await saved(spark.range(5));
  const cached = read(name).cache();
  await cached.count();
  await spark.range(2).write.jdbc(url, name, { mode: "append" });
  expect([await read(name).count(), await cached.count(), spark.lastJob().metrics.recordsRead]).toEqual([7, 7, 0]);
  await cached.unpersist();
});
