// Times each lesson's main comparison on our engine and on real Spark, and says whether the same variant wins.
// docs/spark-fidelity.md has the method.
import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { basename, dirname, join } from "node:path";
import { InvalidArgumentError, program } from "commander";
import { ensureData, regenerateData } from "../dist/workbook/data/workbook-data.js";
import { DEFAULT_ROWS, DEFAULT_SEED } from "../dist/workbook/defaults.js";
import { findLessons, readLesson } from "../dist/workbook/notebooks/lessons.js";
import { provideSpark } from "../dist/workbook/spark/provide.js";
import { memoryLike, startConnectServer, startPySpark, timeProgram } from "./lessons/engines.js";
import { mainComparisonOf } from "./lessons/main-comparison.js";
import { verdictOf } from "./lessons/verdict.js";

const ROOT = dirname(import.meta.dirname);
/** The folder is inside the project, so that the lessons' programs find its packages. */
const WORK = join(ROOT, "out", "bench-lessons");
const LIBRARY = import.meta.resolve("./lessons/library.js");

/** The lessons that need what Spark Connect lacks, and how each one's twin in lessons/twins.py differs from it. */
const TWIN_NOTES = {
  "01": "PySpark, on plain files",
  14: "PySpark",
  15: "PySpark",
  16: "PySpark",
  17: "PySpark, with a Python UDF",
  18: "PySpark, with Derby",
};
/** These comparisons are about spill. A server's memory is fixed when it starts, so each gets a server of its own. */
const SHORT_OF_MEMORY = ["10"];

function wholeNumber(text) {
  if (!Number.isInteger(Number(text)) || Number(text) < 1) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

program
  .name("npm run bench:lessons --")
  .argument("[lessons...]", "numbers or names; all of them by default")
  .option("--runs <count>", "timed runs of each variant; 1 is a cold run, to try the benchmark out", wholeNumber, 3)
  .option("--rows <count>", "how many tickets to generate", wholeNumber, DEFAULT_ROWS)
  .option("--json <path>", "where the results go", join(ROOT, "out", "bench-lessons.json"))
  .parse();
const { runs, rows, json } = program.opts();

function chosenLessons() {
  try {
    return findLessons(ROOT, program.args);
  } catch (error) {
    return program.error(error.message, { exitCode: 2 });
  }
}

/** Generates the benchmark's own data, since the workbook's may have another size or be the real tickets. */
async function provideData() {
  const root = join(WORK, `${rows}-tickets`);
  for (const name of ["plate_types.csv", "event-logs"])
    cpSync(join(ROOT, "data", name), join(root, "data", name), { recursive: true });
  await regenerateData(root, { rows, seed: DEFAULT_SEED });
  await ensureData(root);
  return join(root, "data");
}

/** Each engine has an empty working directory, so that neither reads what the other wrote. */
function workingFolder(name, data) {
  const folder = join(WORK, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  symlinkSync(data, join(folder, "data"), "junction");
  return folder;
}

const lessons = chosenLessons();
const spark = await provideSpark(ROOT);
const data = await provideData();
const ourFolder = workingFolder("ours", data);
const sparkFolder = workingFolder("spark", data);
// Each of these starts when the first lesson needs it.
let server;
let pySpark;

async function timeOnSpark(lesson, file, settings) {
  if (lesson in TWIN_NOTES) {
    pySpark ??= await startPySpark(spark, sparkFolder);
    const { times } = await pySpark.time({ lesson, runs, settings });
    return { times, note: TWIN_NOTES[lesson] };
  }
  if (SHORT_OF_MEMORY.includes(lesson)) {
    const small = await startConnectServer(spark, join(sparkFolder, `server-${lesson}`), memoryLike(settings));
    const { times } = await timeProgram(file, { folder: sparkFolder, runs, url: small.url }).finally(small.stop);
    return { times, note: "With the lesson's memory" };
  }
  server ??= await startConnectServer(spark, join(sparkFolder, "server"));
  const { times } = await timeProgram(file, { folder: sparkFolder, runs, url: server.url });
  return { times };
}

async function resultOf(lesson, path) {
  const code = mainComparisonOf(await readLesson(ROOT, path), LIBRARY);
  if (!code) return { lesson, note: "It has no timed comparison" };
  const file = join(WORK, `${lesson}.js`);
  writeFileSync(file, code);
  const { times: ours, settings } = await timeProgram(file, { folder: ourFolder, runs });
  const { times: onSpark, note } = await timeOnSpark(lesson, file, settings);
  return { lesson, ...verdictOf(ours, onSpark), note, ours, onSpark };
}

const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
const asGain = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`;

function cellsOf({ lesson, slow, fix, ourGain, sparkGain, agreement, betterOnSpark, note, error }) {
  if (!agreement) return [lesson, "", "", "", error ? "Failed" : "", note ?? ""];
  const notes = [note, betterOnSpark && `On Spark, "${betterOnSpark}" is the better fix`].filter(Boolean);
  return [lesson, `${slow} → ${fix}`, asGain(ourGain), asGain(sparkGain), agreement, notes.join(". ")];
}

const COLUMNS = ["Lesson", "Comparison", "Gain here", "Gain on Spark", "Same winner?", "Notes"];
const machine = { cpu: cpus()[0]?.model, cores: availableParallelism(), node: process.version };
const results = [];
mkdirSync(dirname(json), { recursive: true });
printRow(COLUMNS);
printRow(COLUMNS.map(() => "---"));
try {
  for (const path of lessons) {
    const lesson = basename(path).slice(0, 2);
    const start = performance.now();
    const result = await resultOf(lesson, path).catch((error) => ({ lesson, error: error.message }));
    results.push({ ...result, seconds: (performance.now() - start) / 1000 });
    printRow(cellsOf(result));
    writeFileSync(json, `${JSON.stringify({ machine, rows, runs, results }, null, 2)}\n`);
  }
} finally {
  await server?.stop();
  await pySpark?.stop();
}

const failures = results.filter(({ error }) => error);
for (const { lesson, error } of failures) console.error(`\nLesson ${lesson} failed: ${error}`);
if (runs === 1) console.error("\nEach variant ran once and cold, so these gains and verdicts mean nothing.");
if (failures.length > 0) process.exitCode = 1;
