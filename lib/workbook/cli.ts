// The command line. Each command imports its code when it runs, so that none waits for the libraries of the others.
import { dirname, resolve } from "node:path";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { SparkError } from "../values/errors.js";
import {
  DEFAULT_ROWS,
  DEFAULT_SEED,
  DEFAULT_SITE_PORT,
  DEFAULT_SPARK_PORT,
  GRADING_TIMEOUT_SECONDS,
} from "./defaults.js";
import { WorkbookError } from "./errors.js";
import { CELL_TIMEOUT_SECONDS } from "./notebooks/execute.js";
import { findRoot } from "./root.js";

/** The exit code when a command could not do its job. A check that ran and failed gives 1. */
const COULD_NOT_RUN = 2;
const MAX_TIMEOUT_SECONDS = 86_400;

function wholeNumber(text: string): number {
  if (!/^(\d+|\d{1,3}([,_]\d{3})+)$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text.replace(/[,_]/g, ""));
}

function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= MAX_TIMEOUT_SECONDS) return value;
  throw new InvalidArgumentError(`Expected a number of seconds, above 0 and up to ${MAX_TIMEOUT_SECONDS}.`);
}

function exitWith(code: number): void {
  process.exitCode = code;
}

function commands(): Command {
  const program = new Command("shufflebook").description("A workbook that teaches Apache Spark tuning.").exitOverride();

  program
    .command("init")
    .description("make a workbook of your own, or add what one lacks; no file is overwritten")
    .argument("<folder>")
    .option("--no-install", "leave npm install for later")
    .action(async (folder, options) => {
      const { initWorkbook } = await import("./init.js");
      await initWorkbook(resolve(folder), options);
    });

  program
    .command("start")
    .description("open the lessons in JupyterLab")
    .argument("[flags...]", "passed on to JupyterLab, such as --no-browser or --port 9000")
    .allowUnknownOption()
    .action(async (flags) => {
      const { startLab } = await import("./lab/start.js");
      exitWith(await startLab(findRoot(), flags));
    });

  program
    .command("grade")
    .description("grade the exercises")
    .argument("[name]", "an exercise, or a lesson's number or folder; all of them if left out")
    .option("--watch", "grade again whenever an exercise is saved")
    .option("--hint [number]", "show the next hint, or the one with this number")
    .option("--reset", "restore the starter, keeping a backup of your version")
    .option("--solution", "show a solution, leaving your version as it is")
    .option("--solutions", "grade the solutions instead of your code")
    .option("--json", "print the results as JSON")
    .option("--timeout <seconds>", "stop an exercise that runs longer", seconds, GRADING_TIMEOUT_SECONDS)
    .action(async (name, options) => {
      const { gradeCommand } = await import("./grading/command.js");
      exitWith(await gradeCommand(findRoot(), name, options));
    });

  program
    .command("analyze")
    .description("say where a real Spark run's time went and what to change, or compare two runs")
    .argument("<log>", "an event log or its folder, a file of explain text, or - for standard input")
    .argument("[other-log]", "a later or slower run of the same program, to compare with the first")
    .option("--html <file>", "also write the report as one page that works offline")
    .option("--json", "print the report as JSON")
    .action(async (log, otherLog, options) => {
      const { analyzeCommand } = await import("./analyze/command.js");
      await analyzeCommand(log, otherLog, options);
    });

  program
    .command("data")
    .description("generate the synthetic parking tickets, and the star schema and events that follow from them")
    .option("--rows <count>", "tickets over both years; the city wrote 22,000,000", wholeNumber, DEFAULT_ROWS)
    .option("--seed <number>", "the same seed gives the same files", wholeNumber, DEFAULT_SEED)
    .addOption(new Option("--from <folder>", "use the city's real files in this folder instead").conflicts("seed"))
    .action(async ({ from, ...size }) => {
      const { ensureData, regenerateData, useRealData } = await import("./data/workbook-data.js");
      if (from === undefined) await regenerateData(findRoot(), size);
      else await useRealData(findRoot(), resolve(from), size.rows);
      await ensureData(findRoot());
    });

  program
    .command("lessons")
    .description("run the notebooks and refresh their outputs")
    .argument("[names...]", "lessons, such as 02 or shuffle; all of them if left out")
    .option("--check", "run without writing")
    .option("--timeout <seconds>", "stop a cell that runs longer", seconds, CELL_TIMEOUT_SECONDS)
    .action(async (names, options) => {
      const { refreshLessons } = await import("./notebooks/refresh.js");
      exitWith(await refreshLessons(findRoot(), names, options));
    });

  program
    .command("site")
    .description("render the lessons to site/")
    .option("--serve", "then serve it on this machine, so that its cells can run")
    .option("--port <number>", "to serve it on", wholeNumber, DEFAULT_SITE_PORT)
    .action(async ({ serve, port }) => {
      const { buildSite } = await import("./site/build.js");
      const frontPage = await buildSite(findRoot());
      if (!serve) return console.log(`Open ${frontPage}`);
      const { serveSite } = await import("./site/serve.js");
      const { address } = await serveSite(dirname(frontPage), port);
      console.log(`Open ${address} and press Ctrl+C here when you have finished.`);
    });

  program
    .command("spark")
    .description("start a real Spark on this machine, installing it first if need be")
    .option("--port <number>", "of its Spark Connect server", wholeNumber, DEFAULT_SPARK_PORT)
    .option("--executors <count>", "run the executors as separate processes", wholeNumber)
    .action(async (options) => {
      const { sparkCommand } = await import("./spark/command.js");
      await sparkCommand(findRoot(), options);
    });

  program
    .command("test")
    .description("run the workbook's own tests")
    .argument("[flags...]", "passed on to vitest, such as a file name")
    .allowUnknownOption()
    .action(async (flags) => {
      const { runTests } = await import("./run-tests.js");
      exitWith(await runTests(findRoot(), flags));
    });

  return program;
}

export async function main(argv: string[]): Promise<void> {
  try {
    await commands().parseAsync(argv);
  } catch (error) {
    // Commander has printed its own message already. It also throws after --help, with the code 0.
    if (error instanceof CommanderError) return exitWith(error.exitCode === 0 ? 0 : COULD_NOT_RUN);
    // A system error, such as a full disk, names its cause and its path. Anything else is our bug and keeps its stack.
    const explained =
      error instanceof WorkbookError || error instanceof SparkError || (error instanceof Error && "syscall" in error);
    console.error(explained ? error.message : error);
    exitWith(COULD_NOT_RUN);
  }
}
