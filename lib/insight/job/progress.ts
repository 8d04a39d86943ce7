import type { RunningJob, StageProgress } from "../../records/job.js";
import { html, PALETTE, type Html } from "../display/index.js";
import { clock, kernelStatus, showTerminalStatus } from "#platform";
import { type Send } from "../../platform/contract.js";

/** A job that ends sooner shows no bar. This delay and the next are those of Spark's shell. */
const MILLISECONDS_BEFORE_SHOWING = 500;
const MILLISECONDS_BETWEEN_UPDATES = 200;

const MOST_STAGES = 8;
const BAR_CHARACTERS = 24;
const BAR_PIXELS = 320;

const countsOf = ({ finished, running, tasks }: StageProgress): string => `(${finished} + ${running}) / ${tasks}`;

/** As in Spark's shell: the tasks that have finished, plus those running, out of all. */
export function progressText(stage: StageProgress): string {
  const filled = Math.floor((BAR_CHARACTERS * stage.finished) / stage.tasks);
  const bar = `${"=".repeat(filled)}>`.slice(0, BAR_CHARACTERS).padEnd(BAR_CHARACTERS);
  return `[Stage ${stage.id}:${bar}${countsOf(stage)}]`;
}

function progressHtml(stage: StageProgress): Html {
  const part = (tasks: number, colour: string): Html =>
    html`<span style="display:inline-block;height:10px;width:${Math.floor((BAR_PIXELS * tasks) / stage.tasks)}px;background-color:${colour}"></span>`;
  const waiting = Math.max(0, stage.tasks - stage.finished - stage.running);
  const bar = [
    part(stage.finished, PALETTE[0]),
    part(stage.running, PALETTE[1]),
    part(waiting, "rgba(128,128,128,0.3)"),
  ];
  return html`<div>Stage ${stage.id} ${bar} ${countsOf(stage)} tasks</div>`;
}

function drawInCell(send: Send, stages: readonly StageProgress[]): void {
  send({
    "text/plain": stages.map(progressText).join("\n"),
    "text/html": String(html`${stages.map(progressHtml)}`),
  });
}

function drawOnTerminal(stages: readonly StageProgress[]): void {
  const line = stages
    .filter(({ finished, tasks }) => finished < tasks)
    .map(progressText)
    .join("");
  showTerminalStatus(line);
}

/**
 * The jobs that have run long enough to be shown, each with its cell's display. Jobs that run side by side in a cell
 * share it.
 */
const shown = new Map<RunningJob, Send | undefined>();

/** Draws the bars of a cell's jobs in that cell, and those of jobs outside any cell on the terminal. */
function redraw(cell: Send | undefined): void {
  const jobs = [...shown.keys()].filter((job) => shown.get(job) === cell);
  const stages = jobs.flatMap((job) => job.stages()).slice(-MOST_STAGES);
  if (cell) drawInCell(cell, stages);
  else drawOnTerminal(stages);
}

/** Keeps a bar for each of the job's stages up to date, in the cell that started it, and removes them when it ends. */
export function showProgress(job: RunningJob): void {
  const cell = kernelStatus();
  let cancelUpdate = clock.later(MILLISECONDS_BEFORE_SHOWING, update);

  function update(): void {
    shown.set(job, cell);
    redraw(cell);
    cancelUpdate = clock.later(MILLISECONDS_BETWEEN_UPDATES, update);
  }

  void job.ended.then(() => {
    cancelUpdate();
    if (shown.delete(job)) redraw(cell);
  });
}
