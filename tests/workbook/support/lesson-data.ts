// The tickets that the lessons run on in the tests.
//
// The usual run shrinks each lesson to scale: it gets a share of the tickets, and the sizes that it sets (blocks, partitions, memory
// and row groups) shrink by the same factor. Its data then outgrows those sizes just as it does for a learner, so its checks stay as
// they are written. A thorough run takes the lessons unchanged, on all the tickets.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll } from "vitest";
import { DERIVED_DATA, derivedDataIn } from "../../../lib/workbook/data/derived-folders.js";
import { ensureData, regenerateData } from "../../../lib/workbook/data/workbook-data.js";
import { DEFAULT_ROWS, DEFAULT_SEED } from "../../../lib/workbook/defaults.js";
import { IS_THOROUGH } from "../../support/thorough.js";

const USUAL_FACTOR = 10;

/** These lessons have a check that involves something of a fixed size, such as a line of text, and so cannot shrink as far. */
const SMALLER_FACTORS = { "01": 2, "13": 4, "20": 2 };

const factorOf = (lessonPath: string): number => SMALLER_FACTORS[basename(lessonPath).slice(0, 2)] ?? USUAL_FACTOR;

/** A size such as "25m". A network's speed is no size of the data, and "10m" for broadcasts only restores Spark's default. */
const SIZE = /(?<!networkSpeed: |autoBroadcastJoinThreshold": (?="10m"))"(\d+)([km])"/g;
const ROWS_IN_GROUP = /(?<="parquet\.block\.row\.count\.limit", )[\d_]+/g;

/** Spark's defaults for the sizes of partitions. Each session gets them before its own settings, so that they shrink too. */
const DEFAULT_SIZES = JSON.stringify({
  "spark.sql.files.maxPartitionBytes": "128m",
  "spark.sql.files.openCostInBytes": "4m",
  "spark.sql.adaptive.coalescePartitions.minPartitionSize": "1m",
});

/** A cell of this lesson, with its sizes shrunk to suit the tickets that `provideTicketsFor` gives the lesson. */
export function scaledCell(lessonPath: string, source: string): string {
  if (IS_THOROUGH) return source;
  const factor = factorOf(lessonPath);
  const kilobytes = (count: string, unit: string): number => Number(count) * (unit === "m" ? 1024 : 1);
  return source
    .replaceAll("SparkSession.builder()", `$&.config(${DEFAULT_SIZES})`)
    .replace(SIZE, (_, count, unit) => `"${Math.ceil(kilobytes(count, unit) / factor)}k"`)
    .replace(ROWS_IN_GROUP, (rows) => String(Math.ceil(Number(rows.replaceAll("_", "")) / factor)));
}

/** The folder that the lessons run in, and the function that gives it a lesson's tickets, and the derived data that the lesson reads. */
export function lessonFolder(root: string) {
  if (IS_THOROUGH) return { folder: root, provideTicketsFor: () => ensureData(root) };

  // The folder lies inside the workbook, so that cells still find the workbook's packages and exercises.
  mkdirSync(join(root, "out"), { recursive: true });
  const folder = mkdtempSync(join(root, "out", "course-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  for (const path of ["data/plate_types.csv", "data/event-logs"])
    cpSync(join(root, path), join(folder, path), { recursive: true });

  async function provideTicketsFor(lessonPath: string): Promise<void> {
    const rows = DEFAULT_ROWS / factorOf(lessonPath);
    const store = join(folder, `tickets-${rows}`);
    if (!existsSync(store)) await regenerateData(store, { rows, seed: DEFAULT_SEED });
    const derived = derivedDataIn(readFileSync(join(root, lessonPath), "utf8"));
    await ensureData(store, derived);
    for (const name of ["parking", ...DERIVED_DATA]) rmSync(join(folder, "data", name), { force: true });
    for (const name of ["parking", ...derived])
      symlinkSync(join(store, "data", name), join(folder, "data", name), "junction");
  }
  return { folder, provideTicketsFor };
}
