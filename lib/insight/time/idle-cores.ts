// Compares the cores that an application held with those that its tasks used. Both are measured in core time: four
// cores for a minute are four core-minutes.
import { settingOf, type ApplicationRecord } from "../../records/application.js";
import { peakSize, type ExecutorRecord } from "../../records/cluster.js";
import { sumOf } from "../../values/sum.js";
import { lengthOf, loadOver, taskSpansOf, type WeightedSpan } from "./spans.js";

/** How much of the cluster was used. A figure is NaN if the log lacks its executors or its tasks. */
export interface CoreUse {
  /** The most cores that the application held at once. */
  readonly peak: number;
  /** Each executor's cores times the milliseconds for which it was held, added up. */
  readonly available: number;
  /** The part of that in which a core ran a task. */
  readonly busy: number;
  /** The share of `available` that ran no task, from 0 to 1. */
  readonly idleShare: number;
}

export function heldSpansOf(executors: readonly ExecutorRecord[], duration: number): WeightedSpan[] {
  return executors.map(({ cores, addedAt = 0, removedAt = duration }) => {
    const start = Math.max(0, addedAt);
    return { start, end: Math.max(start, Math.min(duration, removedAt)), weight: cores };
  });
}

function* busySpansOf(application: ApplicationRecord): Generator<WeightedSpan> {
  for (const job of application.jobs) {
    const { offset } = job.log;
    const coresOfTask = Number(settingOf(application, job, "spark.task.cpus")) || 1;
    for (const stage of job.stages) {
      for (const { start, end, weight = 1 } of taskSpansOf(stage, job.duration)) {
        yield { start: start + offset, end: end + offset, weight: weight * coresOfTask };
      }
    }
  }
}

export function coreUseOf(application: ApplicationRecord): CoreUse {
  const { duration } = application;
  const executors = application.executors.filter(({ addedAt = 0 }) => addedAt <= duration);
  const coreTime = (span: WeightedSpan): number => lengthOf(span) * (span.weight ?? 1);
  const available = sumOf(heldSpansOf(executors, duration), coreTime) || NaN;
  let busy = 0;
  for (const span of busySpansOf(application)) busy += coreTime(span) || 0;
  // A log can be stripped of its tasks, and then nothing is known of the cores' use.
  if (busy === 0 && application.jobs.some(({ stages }) => stages.some(({ log }) => log?.status === "succeeded")))
    busy = NaN;
  // The driver hears of a task's end after it has launched the next, so a full cluster can add up to a little more.
  const idleShare = Math.max(0, 1 - busy / available);
  return { peak: peakSize({ executors }).cores || NaN, available, busy, idleShare };
}

/** The cores that were held and those that were busy, in equal columns from the application's start to its end. */
export function coresOverTime(application: ApplicationRecord, columns: number): { held: number[]; busy: number[] } {
  const { executors, duration } = application;
  return {
    held: loadOver(heldSpansOf(executors, duration), duration, columns),
    busy: loadOver(busySpansOf(application), duration, columns),
  };
}
