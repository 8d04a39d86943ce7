import type { ExecutorRecord } from "../../records/cluster.js";
import { rowsInto, type JobRecord, type TaskRecord } from "../../records/job.js";
import { timelineChart, type Output, type Span } from "../display/index.js";
import { largest } from "../statistics.js";
import { formatCount, formatDuration, plural } from "../units.js";

// The timeline has a lane for each core. A record says only which executor ran a task, so the executor's tasks are
// dealt out in the order in which they started, each to the first core that is free.

/** A larger cluster is shown by the executors that finished last, since those held the job up. */
const MOST_LANES = 64;

interface BusyExecutor extends ExecutorRecord {
  readonly tasks: TaskRecord[];
}

function executorsOf({ cluster, tasks }: JobRecord): BusyExecutor[] {
  const executors = (cluster?.executors ?? []).map((executor): BusyExecutor => ({ ...executor, tasks: [] }));
  for (const task of tasks) executors[task.executor]?.tasks.push(task);
  return executors;
}

/** As many executors as have lanes to be drawn in, and at least one, in the cluster's own order. */
function executorsToDraw(executors: readonly BusyExecutor[]): BusyExecutor[] {
  const lastFirst = executors
    .map((executor) => ({ executor, finishedAt: largest(executor.tasks.map(({ end }) => end)) }))
    .sort((a, b) => b.finishedAt - a.finishedAt);
  const chosen = new Set<BusyExecutor>();
  let lanes = 0;
  for (const { executor } of lastFirst) {
    lanes += executor.cores;
    if (lanes > MOST_LANES && chosen.size > 0) break;
    chosen.add(executor);
  }
  return executors.filter((executor) => chosen.has(executor));
}

function lanesOf({ id, cores }: ExecutorRecord): string[] {
  if (cores === 1) return [`executor ${id}`];
  return Array.from({ length: cores }, (_, core) => `executor ${id}, core ${core}`);
}

function spanOf(task: TaskRecord, lane: string): Span {
  const { stage, partition, status, start, end } = task;
  return {
    lane,
    group: status === "failed" ? "failed" : `stage ${stage}`,
    start,
    end,
    label: `stage ${stage}, partition ${partition}: ${plural(rowsInto(task), "row")} in, ${formatDuration(end - start)}`,
  };
}

function spansOf(executor: BusyExecutor): Span[] {
  const lanes = lanesOf(executor);
  const freeAt = lanes.map(() => -Infinity);
  const spans: Span[] = [];
  for (const task of executor.tasks.toSorted((a, b) => a.start - b.start)) {
    const firstFree = freeAt.findIndex((time) => time <= task.start);
    // A task's end may be reported a little late, and then no core seems free.
    const core = firstFree >= 0 ? firstFree : freeAt.indexOf(Math.min(...freeAt));
    freeAt[core] = task.end;
    spans.push(spanOf(task, lanes[core]));
  }
  return spans;
}

/** When each task ran, and on which executor. */
export function timelineOutput(job: JobRecord): Output {
  const all = executorsOf(job);
  const drawn = executorsToDraw(all);
  const title =
    drawn.length === all.length
      ? "Tasks on each executor"
      : `Tasks on the ${formatCount(drawn.length)} of ${plural(all.length, "executor")} that finished last`;
  // The chart's legend has the groups in the order of their first spans.
  const stageOrder = new Map(job.stages.map(({ id }, index) => [`stage ${id}`, index]));
  const orderOf = ({ group }: Span): number => stageOrder.get(group) ?? stageOrder.size;
  const spans = drawn.flatMap(spansOf).sort((a, b) => orderOf(a) - orderOf(b));
  return timelineChart({ title, lanes: drawn.flatMap(lanesOf), spans });
}
