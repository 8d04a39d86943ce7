import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { execa } from "execa";
import { describe, expect, test, vi } from "vitest";
import { F } from "../../lib/index.js";
import { rowArrays, sorted, testFolder, testSession } from "../support/spark.js";

const { path, file, root } = testFolder();
const warehouse = path("ware house");
const spark = testSession({ "spark.sql.warehouse.dir": warehouse, "spark.sql.autoBroadcastJoinThreshold": -1 });

const people = (...rows) => spark.createDataFrame(rows, "id INT, code STRING, name STRING");
const some = people([1, "007", "a"], [2, "007", "b"], [3, null, "c"]);
const failing = spark.range(0, 4, 1, 2).selectExpr("int(1 / (3 - id)) AS id", "'9' AS code", "'z' AS name");
const contents = async (df) => sorted(await rowArrays(df.select("id", "code", "name")));
const tree = (folder) => readdirSync(folder, { recursive: true }).sort();

describe.each(["parquet", "json", "csv"])("a partitioned %s folder", (format) => {
  const write = (df, folder, mode = "error") => df.write.format(format).mode(mode).partitionBy("code").save(folder);
  const read = (folder) => spark.read.format(format).schema("id INT, name STRING, code STRING").load(folder);

  test("is read back, and a filter opens only its own folders", async () => {
    const folder = path();
    await write(some.coalesce(1), folder);
    expect(await contents(read(folder))).toEqual(await contents(some));
    expect(await read(folder).filter("code is null").count()).toBe(1);
    expect(spark.lastJob().metrics).toMatchObject({ filesRead: 1, recordsRead: 1 });
  });

  test("follows each save mode", async () => {
    const folder = path();
    await write(some, folder);
    await expect(write(some, folder)).rejects.toThrow("PATH_ALREADY_EXISTS");
    await write(people([4, "007", "d"]), folder, "ignore");
    await write(people([5, "007", "e"], [6, "8", "f"]), folder, "append");
    expect((await contents(read(folder))).map(([id]) => id)).toEqual([1, 2, 3, 5, 6]);
    spark.conf.set("spark.sql.sources.partitionOverwriteMode", "dynamic");
    await write(people([7, "007", "g"]), folder, "overwrite");
    expect((await contents(read(folder))).map(([id]) => id)).toEqual([3, 6, 7]);
    spark.conf.unset("spark.sql.sources.partitionOverwriteMode");
    await write(people([8, "007", "h"]), folder, "overwrite");
    expect(await contents(read(folder))).toEqual([[8, "007", "h"]]);
  });

  test.each(["overwrite", "append"])("is untouched by a failed %s", async (mode) => {
    const parent = path();
    await write(some, `${parent}/t`);
    const before = tree(parent);
    await expect(write(failing, `${parent}/t`, mode)).rejects.toThrow("DIVIDE_BY_ZERO");
    expect(tree(parent)).toEqual(before);
  });
});

test("an append that fails while it is being committed is taken back", async () => {
  const folder = path();
  await people([1, "a", "x"]).write.partitionBy("code").parquet(folder);
  writeFileSync(`${folder}/code=b`, "in the way");
  const before = tree(folder);
  await expect(
    people([2, "a", "y"], [3, "b", "z"]).write.mode("append").partitionBy("code").parquet(folder),
  ).rejects.toThrow(/code=b/);
  expect(tree(folder)).toEqual(before);
});

test("neither a partition value nor a column's name leads out of the folder", async () => {
  const parent = path();
  const rows = [
    [1, "../../x"],
    [2, "/etc"],
    [3, "a\0b"],
  ];
  await spark.createDataFrame(rows, "id INT, `../up` STRING").write.partitionBy("../up").parquet(`${parent}/t`);
  expect(readdirSync(parent)).toEqual(["t"]);
  await spark.createDataFrame(rows, "id INT, `_k/` STRING").write.partitionBy("_k/").parquet(`${parent}/u`);
  for (const name of ["t", "u"]) expect(sorted(await rowArrays(spark.read.parquet(`${parent}/${name}`)))).toEqual(rows);
});

test("JSON is written as Spark writes it, and gzip is read back", async () => {
  const df = spark
    .range(1)
    .selectExpr(
      "1 i",
      `'é"\\n' s`,
      "null n",
      "double('NaN') x",
      "1e10 y",
      "date'2020-01-02' d",
      "timestamp'2020-01-02 03:04:05.678901' t",
      "array(1, null) r",
    )
    .coalesce(1);
  const plain = path();
  const packed = path();
  await df.write.json(plain);
  expect(readFileSync(`${plain}/${tree(plain)[1]}`, "utf8")).toBe(
    '{"i":1,"s":"é\\"\\n","x":"NaN","y":1.0E10,"d":"2020-01-02","t":"2020-01-02T03:04:05.678Z","r":[1,null]}\n',
  );
  await spark.range(0, 70_000, 1, 1).write.json(packed, { compression: "gzip" });
  expect(tree(packed)[1]).toMatch(/-c000\.json\.gz$/);
  expect(await spark.read.json(packed).agg(F.countDistinct("id").alias("n")).first()).toEqual({ n: 70_000 });
});

test("wherever the splits fall, each line of a text file is read once", async () => {
  const source = file("a\r\n\r\nbb\n\nccc\rd\r\n");
  for (let size = 1; size < 16; size++) {
    spark.conf.set("spark.sql.files.maxPartitionBytes", size);
    expect((await rowArrays(spark.read.text(source))).flat().sort()).toEqual(["", "", "a", "bb", "ccc", "d"]);
  }
});

describe("the catalog", () => {
  test("is reopened by a new process, with the types, partitions and buckets", async () => {
    await some.write.partitionBy("code").bucketBy(4, "ID").sortBy("name").saveAsTable("Kept");
    const script = `
      import { SparkSession } from "shufflebook";
      const spark = SparkSession.builder().config("spark.sql.warehouse.dir", process.argv[1]).getOrCreate();
      const rows = await spark.table("default.KEPT").filter("code = '007' and id = 2").groupBy("id", "code").count().collect();
      console.log(JSON.stringify([rows, spark.lastJob().metrics]));`;
    const { stdout } = await execa(process.execPath, ["--input-type=module", "-e", script, warehouse]);
    expect(JSON.parse(stdout)).toMatchObject([
      [{ id: 2, code: "007", count: 1 }],
      { shuffleRecordsWritten: 0, filesRead: 1 },
    ]);
  });

  test("opens an entry of format version 1", async () => {
    file("x,1\n", "ware house/old/day=2020-01-02/part-00000-a_00001.c000.csv");
    file(
      '{"version":1,"format":"csv","columns":[{"name":"a b","type":"string"},{"name":"n","type":"bigint"},{"name":"day","type":"date"}],' +
        '"options":{"header":"false"},"partitionedBy":["day"],"bucketing":{"count":2,"columns":["n"],"sortedBy":[]}}',
      "ware house/old/.table.json",
    );
    expect(await spark.table("old").filter("n = 1").collect()).toEqual([
      { "a b": "x", n: 1, day: new Date("2020-01-02") },
    ]);
  });

  test.each([
    [1, '{"id":1}\n{"id":2}\n'],
    [2, '{"id":1}|{"id":2}|'],
  ])("reads and appends to a table of version %i as its files were written", async (version, text) => {
    const name = `version${version}`;
    file(text, `ware house/${name}/part-00000-a-c000.json`);
    file(
      `{"version":${version},"format":"json","columns":[{"name":"id","type":"bigint"}],` +
        '"options":{"linesep":"|"},"partitionedBy":[]}',
      `ware house/${name}/.table.json`,
    );
    const warned = vi.spyOn(console, "warn").mockImplementation(() => {});
    await spark.range(3, 5, 1, 1).write.saveAsTable(name, { format: "json", mode: "append", lineSep: "|" });
    expect(warned.mock.calls.join().includes("this append ignores linesep")).toBe(version === 1);
    warned.mockRestore();
    expect(sorted(await rowArrays(spark.table(name))).flat()).toEqual([1, 2, 3, 4]);
  });

  test("lets two drop a table at once, if it exists", async () => {
    await spark.range(1).write.saveAsTable("twice");
    await Promise.all([1, 2].map(() => spark.catalog.dropTable("twice", true)));
    expect(await spark.catalog.tableExists("twice")).toBe(false);
  });

  test.each([
    ['{"version":3}', /format version 3, from a later Shufflebook/],
    ['{"version":1,"format":"parq', /Cannot read .*odd\/\.table\.json/],
  ])("refuses the entry %s", async (text, message) => {
    file(text, "ware house/odd/.table.json");
    await expect(spark.table("odd").count()).rejects.toThrow(message);
    await spark.catalog.dropTable("odd");
  });

  test("appends by name, and only with the same layout", async () => {
    const append = (df) => df.write.mode("append");
    await append(some).bucketBy(2, "id").saveAsTable("grown");
    await append(spark.range(1).selectExpr("'d' name", "4 code", "4L id"))
      .bucketBy(2, "id")
      .saveAsTable("grown");
    await expect(append(some).saveAsTable("grown")).rejects.toThrow('it was written with .bucketBy(2, "id")');
    await expect(append(some.drop("id")).bucketBy(2, "id").saveAsTable("grown")).rejects.toThrow("it has 3 columns");
    await expect(
      append(some.withColumn("id", F.lit("x")))
        .bucketBy(2, "id")
        .saveAsTable("grown"),
    ).rejects.toThrow("CANNOT_SAFELY_CAST");
    expect(await spark.table("grown").filter("id = 4").collect()).toEqual([{ id: 4, code: "4", name: "d" }]);
  });

  test("keeps a table through a refused or failed write, and replaces it on overwrite", async () => {
    await some.write.bucketBy(2, "id").saveAsTable("safe");
    await spark.catalog.cacheTable("safe");
    await expect(some.write.saveAsTable("safe")).rejects.toThrow("TABLE_OR_VIEW_ALREADY_EXISTS");
    await expect(spark.table("safe").write.mode("overwrite").saveAsTable("safe")).rejects.toThrow(
      "UNSUPPORTED_OVERWRITE.TABLE",
    );
    await expect(failing.write.mode("overwrite").saveAsTable("safe")).rejects.toThrow("DIVIDE_BY_ZERO");
    await failing.write.mode("ignore").saveAsTable("safe");
    expect([await contents(spark.table("safe")), await spark.catalog.isCached("safe")]).toEqual([
      await contents(some),
      true,
    ]);
    await spark.range(1).write.mode("overwrite").saveAsTable("safe");
    expect(await spark.table("safe").collect()).toEqual([{ id: 0 }]);
  });

  test("has an empty table's columns", async () => {
    await some.filter("false").write.partitionBy("code").bucketBy(2, "id").saveAsTable("empty");
    expect([await spark.table("empty").columns(), await spark.table("empty").isEmpty()]).toEqual([
      ["id", "name", "code"],
      true,
    ]);
  });

  test("drops a table's files only if they are in the warehouse", async () => {
    await some.write.saveAsTable("inside");
    await some.write.option("path", path("elsewhere")).saveAsTable("outside");
    expect(await spark.catalog.listTables()).toEqual(
      expect.arrayContaining([
        { name: "inside", tableType: "MANAGED" },
        { name: "outside", tableType: "EXTERNAL" },
      ]),
    );
    expect(await spark.table("outside").count()).toBe(3);
    for (const name of ["inside", "outside"]) await spark.catalog.dropTable(name);
    expect([readdirSync(warehouse).includes("inside"), await spark.read.parquet(path("elsewhere")).count()]).toEqual([
      false,
      3,
    ]);
    await expect(spark.table("inside").count()).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND");
    await expect(spark.catalog.dropTable("inside", true)).resolves.toBeUndefined();
  });

  test("leaves alone a folder that is not a table's", async () => {
    file("mine", "ware house/notes/a.txt");
    await expect(some.write.mode("overwrite").saveAsTable("notes")).rejects.toThrow("LOCATION_ALREADY_EXISTS");
    await expect(spark.catalog.dropTable("notes")).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND");
    expect(tree(`${warehouse}/notes`)).toEqual(["a.txt"]);
  });
});

test.each([
  [(write) => write.saveAsTable("../up"), "INVALID_SCHEMA_OR_RELATION_NAME"],
  [(write) => write.saveAsTable("other.t"), "SCHEMA_NOT_FOUND"],
  [(write) => write.partitionBy("cod").parquet(path()), "The nearest is `code`"],
  [(write) => write.partitionBy("id", "code", "name").parquet(path()), "ALL_PARTITION_COLUMNS_NOT_ALLOWED"],
  [(write) => write.bucketBy(2, "id").parquet(path()), "Use saveAsTable()"],
  [(write) => write.sortBy("id").saveAsTable("t"), "SORT_BY_WITHOUT_BUCKETING"],
  [(write) => write.bucketBy(0, "id").saveAsTable("t"), "INVALID_BUCKET_COUNT"],
  [(write) => write.bucketBy(2, "id").partitionBy("id").saveAsTable("t"), "Leave it out of bucketBy()"],
  [(write) => write.parquet(path(), { compression: "zstd" }), "CODEC_NOT_AVAILABLE"],
  [(write) => write.parquet(path(), { maxRecordsPerFile: "few" }), "must be a whole number"],
  [(write) => write.text(path()), "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE"],
])("wrong write %# is refused, and leaves nothing", async (attempt, message) => {
  mkdirSync(warehouse, { recursive: true });
  const before = tree(root);
  await expect(attempt(some.write)).rejects.toThrow(message);
  expect(tree(root)).toEqual(before);
});
