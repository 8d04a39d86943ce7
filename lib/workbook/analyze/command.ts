import { plainText } from "../../insight/display/plain-text.js";
import { jsonText } from "../../insight/report/json.js";
import { outputOf } from "../../insight/report/parts.js";
import { SparkError } from "../../values/errors.js";
import { WorkbookError } from "../errors.js";
import { formsOf } from "./forms.js";
import { logsAt, readInput, STANDARD_INPUT } from "./input.js";
import { listingText, listLogs } from "./listing.js";
import type { Input } from "./log-or-plan.js";
import { checkPageFile, lessonLinksFor, writePage } from "./page-file.js";

export interface AnalyzeOptions {
  readonly html?: string;
  readonly json?: boolean;
}

/** A reader such as `head` may close the pipe before the end, which is no error. */
function print(text: string): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  process.stdout.write(`${text}\n`);
}

async function analyze(paths: readonly string[], { html, json }: AnalyzeOptions): Promise<void> {
  if (paths.filter((path) => path === STANDARD_INPUT).length > 1)
    throw new WorkbookError("Standard input holds only one log. Give the other as a file.");
  const found = paths.map(logsAt);
  const crowded = found.findIndex((logs) => logs.length > 1);
  if (crowded >= 0) {
    const applications = await listLogs(found[crowded]);
    const listing = listingText(paths[crowded], applications);
    if (paths.length > 1 || html !== undefined) throw new WorkbookError(listing);
    return print(json ? jsonText({ applications }) : listing);
  }

  if (html !== undefined) await checkPageFile(html, [...paths, ...found.flat().flatMap(({ files }) => files)]);
  const inputs: Input[] = [];
  for (const logs of found) inputs.push(await readInput(logs.at(0)));
  const forms = formsOf(inputs);
  if (html !== undefined) writePage(html, forms.page(lessonLinksFor(html)));
  if (json) return print(jsonText(forms.data()));
  const next = html === undefined ? "Add --html FILE for a page with the plan graphs and timelines." : `Wrote ${html}`;
  print(`${outputOf(forms.summary()).text}\n\n${plainText(next)}`);
}

export async function analyzeCommand(
  log: string,
  otherLog: string | undefined,
  options: AnalyzeOptions,
): Promise<void> {
  try {
    await analyze(otherLog === undefined ? [log] : [log, otherLog], options);
  } catch (error) {
    // A message may quote the name of a file that someone else made.
    const isExplained = error instanceof SparkError || error instanceof WorkbookError;
    throw isExplained ? new WorkbookError(plainText(error.message)) : error;
  }
}
