// Reruns a lesson's cells out of order, in the kernel that has just run it from top to bottom.
import { Random } from "../../../lib/workbook/data/random.js";
import { type Cell, type CellOutput, joined } from "../../../lib/workbook/notebooks/notebook.js";
import { namesDeclaredIn } from "../../../lib/workbook/notebooks/cell-scope.js";

/** One run of a cell. `name` says which, for messages. */
export interface CellRun {
  name: string;
  source: string;
}

/** What the lessons call their sessions. The first cell that declares one is the set-up. */
const SESSION_NAMES = ["spark", "here", "there"];
const COMPARISON = /\b(compare|sweep)\(/;
/** Caches, files, tables, shared variables, other sessions, and the shuffle files that an RDD keeps. */
const CHANGES_STATE = /cache\(|persist\(|out\/|saveAsTable|sc\.broadcast|accumulator\(|\.create\(|\.partitionBy\(\d/i;
const READS_HISTORY = /showAdvice|showJobs|\.jobs\(/;

const codeCell = (source: string): Cell => ({ cell_type: "code", metadata: {}, source });

const sessionsOf = ({ source }: CellRun) => namesDeclaredIn(source).filter((name) => SESSION_NAMES.includes(name));

function shuffled<T>(items: T[], seed: number): T[] {
  const random = new Random(seed, 0);
  const keyed = items.map((item) => ({ item, key: random.next() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/**
 * The cells whose result could depend on the order: the set-up, those that change or read what outlives a cell, and those that use
 * a name from a cell that changes it. A comparison runs many jobs, so using such a name is not enough to bring it in.
 */
function orderSensitive(runs: CellRun[]): CellRun[] {
  const statefulNames = new Set<string>();
  const sensitive: CellRun[] = [];
  for (const run of runs) {
    const { source } = run;
    const isSetUp = sessionsOf(run).length > 0;
    const words = source.match(/\w+/g) ?? [];
    const usesStatefulName = !COMPARISON.test(source) && words.some((word) => statefulNames.has(word));
    const isStateful = CHANGES_STATE.test(source) || usesStatefulName;
    if (isSetUp || isStateful || READS_HISTORY.test(source)) sensitive.push(run);
    // Every cell uses the set-up's names, and finds them as the set-up left them.
    if (isStateful && !isSetUp) for (const name of namesDeclaredIn(source)) statefulNames.add(name);
  }
  return sensitive;
}

/**
 * With a seed, every cell runs twice in a row, in that seed's order. That takes twice as long as the lesson, so without a seed only
 * the cells that could depend on the order run, once each and from the bottom up.
 */
export function rerunsOf(runs: CellRun[], seed: number | undefined): CellRun[] {
  if (seed === undefined) return orderSensitive(runs).toReversed();
  return shuffled(runs, seed).flatMap((run) => [run, run]);
}

/**
 * The cells that make these runs. After the set-up, each starts by printing the settings that the one before it has left, which
 * is far cheaper than asking in a cell of its own.
 */
export function cellsFor(runs: CellRun[]): Cell[] {
  const setUp = runs.findIndex((run) => sessionsOf(run).length > 0);
  const settings = `[${sessionsOf(runs[setUp])}].map(({ conf }) => Object.entries(conf.getAll()).sort())`;
  const definition = `const printSettings = () => console.log("Settings: " + JSON.stringify(${settings}));`;
  return [...runs, { name: "the end", source: "" }].map(({ name, source }, index) => {
    const opening = [`/* ${name} */`];
    if (index === setUp + 1) opening.push(definition);
    if (index > setUp) opening.push("printSettings();");
    return codeCell(`${opening.join(" ")}\n${source}`);
  });
}

function printedTo(stream: "stdout" | "stderr", outputs: CellOutput[]): string {
  const printed = outputs.filter((output) => output.output_type === "stream" && output.name === stream);
  return printed.map((output) => joined(output.text)).join("");
}

/** What each run showed and left behind, given the cells of `cellsFor` after they have run. */
export function outcomesOf(runs: CellRun[], executed: Cell[]) {
  return runs.map(({ name }, index) => {
    const { outputs = [] } = executed[index];
    const { outputs: nextOutputs = [] } = executed[index + 1];
    const texts = outputs.map((output) => ("data" in output ? joined(output.data["text/plain"] as string) : ""));
    return {
      name,
      outputs,
      verdicts: { ticks: texts.filter((text) => text.startsWith("✓")), warnings: printedTo("stderr", outputs) },
      settings: /^Settings: .*/m.exec(printedTo("stdout", nextOutputs))?.[0],
    };
  });
}
