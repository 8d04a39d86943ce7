// The lessons on real Spark: lesson 19 through the server, and every PySpark snippet in PySpark.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { DERIVED_DATA } from "../../lib/workbook/data/derived-folders.js";
import { ensureData, regenerateData } from "../../lib/workbook/data/workbook-data.js";
import { executeNotebook } from "../../lib/workbook/notebooks/execute.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { findRoot } from "../../lib/workbook/root.js";
import { testFolder } from "../support/spark.js";
import { lessonFolder, scaledCell } from "../workbook/support/lesson-data.js";
import { server } from "./support/both.js";

const root = findRoot();
const { folder: lessonRoot, provideTicketsFor } = lessonFolder(root);

test("lesson 19 runs against the server, and never shows the token", async () => {
  const [path] = findLessons(root, ["19"]);
  await provideTicketsFor(path);
  const lesson = await readLesson(root, path);
  const scaled = lesson.cells.map((cell) => ({ ...cell, source: scaledCell(path, joined(cell.source)) }));
  vi.stubEnv("SPARK_REMOTE", server.url);
  const { cells } = await executeNotebook({ ...lesson, cells: scaled }, { root: lessonRoot, path, quick: true });
  vi.unstubAllEnvs();
  const shown = JSON.stringify(cells.flatMap(({ outputs }) => outputs ?? []));
  expect(shown).toMatch(/Apache Spark 4[^]*unavailable[^]*a UDF is refused/);
  expect(shown).not.toContain(server.token);
});

const exchanges = (count) => (printed) => printed.split("Exchange").length - 1 === count;
const has = (pattern) => (printed) => pattern.test(printed);

/** What a snippet's comments, or the text around it, say that it prints. */
const CLAIMS = {
  "00": exchanges(1),
  "01": has(/\n1\n$/),
  "02": exchanges(1),
  "04": (printed) => /BroadcastHashJoin[^]*sizeInBytes/.test(printed) && !/ Exchange/.test(printed),
  "05": has(/BroadcastHashJoin[^]*INSET[^]*dynamicpruning[^]*might_contain/),
  "06": (printed) => exchanges(0)(printed) && printed.split("Bucketed: true").length === 3,
  "08": (printed) => Number(printed) > 1,
  "09": has(/PartitionFilters: \[.*month.* = 3.*struct<Vehicle Make:string>/),
  11: has(/\| *NY\|[^]*BroadcastHashJoin[^]*\nTrue\nTrue\n$/),
  12: has(/isFinalPlan=true[^]*AQEShuffleRead coalesced[^]*isFinalPlan=false[^]*BroadcastHashJoin/),
  14: has(/partial_count/),
  15: has(/BroadcastHashJoin[^]*\['Passenger', 'Commercial', 'Passenger', 'Taxi'\]/),
  16: has(/^1000$/m),
  17: has(/StringStartsWith/),
  18: has(/^3\n[^]*numPartitions=4/),
  19: exchanges(1),
  22: has(/BLANKPLATE\|14000[^]*\nTrue\n$/),
  23: has(/BroadcastNestedLoopJoin[^]*BroadcastHashJoin[^]*\nTrue\nTrue\nTrue\n[^]*EqualTo\(id,7000005000\)/),
  24: has(/^True\nTrue True\nTrue True\n[^]*BroadcastNestedLoopJoin[^]*BroadcastHashJoin/),
  25: has(/dynamicpruningexpression[^]*dynamicpruningexpression[^]*might_contain/),
  26: (printed) => exchanges(0)(printed) && printed.split("from_json").length === 2 && /(\nTrue){3}\n$/.test(printed),
  27: (printed) => exchanges(2)(printed) && !printed.includes("Expand") && /(\nTrue){5}\n$/.test(printed),
  28: has(/^64\n10\n$/),
  29: has(/^(\d+)\n\1\n$/),
  30: (printed) => /^True\n[^]*dynamicpruningexpression/.test(printed) && !/NestedLoop|Expand/.test(printed),
};

/** The interpreter of the environment that holds this Spark, or else the machine's own. */
const python = () => [join(server.home, "../../../../bin/python")].find(existsSync) ?? "python3";

describe("the PySpark snippet of", () => {
  const folder = testFolder();
  const lessons = findLessons(root).map((path) => basename(path).slice(0, 2));
  const results = {};

  beforeAll(async () => {
    await regenerateData(folder.root, { rows: 10_000, seed: 1 });
    cpSync(join(root, "data/plate_types.csv"), folder.path("data/plate_types.csv"));
    await ensureData(folder.root, DERIVED_DATA);
    mkdirSync(folder.path("out/01-gzip"), { recursive: true });
    writeFileSync(
      folder.path("out/01-gzip/part-0.txt.gz"),
      gzipSync(readFileSync(folder.path("data/parking/2016.csv"))),
    );

    const snippets = {};
    for (const [index, path] of findLessons(root).entries()) {
      const prose = (await readLesson(root, path)).cells.map(({ source }) => joined(source)).join("\n");
      snippets[lessons[index]] = [...prose.matchAll(/^```python\n([^]*?)^```/gm)].map(([, code]) => code).join("\n");
    }
    const libraries = [
      join(server.home, "python"),
      ...globSync("python/lib/*.zip", { cwd: server.home, absolute: true }),
    ];
    const env = {
      SPARK_HOME: server.home,
      SPARK_REMOTE: undefined,
      SPARK_LOCAL_IP: "127.0.0.1",
      PYSPARK_PYTHON: python(),
      PYTHONPATH: libraries.join(delimiter),
      ...(server.javaHome && { JAVA_HOME: server.javaHome }),
    };
    // A process has either a session of its own or one on a server.
    const { 19: remote, ...classic } = snippets;
    // PySpark sends a token without TLS only to the name "localhost".
    const url = server.url.replace("127.0.0.1", "localhost");
    for (const job of [{ snippets: classic }, { snippets: { 19: remote }, url }]) {
      const script = join(import.meta.dirname, "support/run_snippets.py");
      await execa(python(), [script], { cwd: folder.root, env, input: JSON.stringify(job), timeout: 420_000 });
      Object.assign(results, JSON.parse(readFileSync(folder.path("results.json"), "utf8")));
    }
  }, 900_000);

  test.each(lessons)("lesson %s runs, and prints what it claims", (lesson) => {
    const { printed, error, lines } = results[lesson];
    expect(error).toBeNull();
    expect(lines).toBeGreaterThan(2);
    if (lesson in CLAIMS) expect(printed).toSatisfy(CLAIMS[lesson]);
  });
});
