import { coresOf, type JobRecord, type OperatorRecord, type StageRecord } from "../../../records/job.js";
import { sumOf } from "../../../values/sum.js";
import { plural } from "../../units.js";
import { rowsOfStage, rowsOfTasks, workingStages } from "../places.js";
import { READINGS, type Reading } from "../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { isBrief, shareOf, timeOfStage } from "../stakes.js";
import { changeFor, deciderOf, type Decider } from "../task-count.js";

/** Below this, a second task would hardly pay for starting it. */
const ROWS_WORTH_SPLITTING = 50_000;
/** In a log, a stage that takes this long is worth splitting however small its input is. */
const TIME_WORTH_SPLITTING = 10_000;
/** With this many rows, half of that time is enough. */
const MANY_ROWS = 250_000;

function isLongInLog(stage: StageRecord, rows: number): boolean {
  // The small side of a join is read first, and so its time is that of starting the executors.
  const leastRows = stage.kind === "broadcast" ? MANY_ROWS : FEW_ROWS;
  const leastTime = rows >= MANY_ROWS ? TIME_WORTH_SPLITTING / 2 : TIME_WORTH_SPLITTING;
  return rows >= leastRows && timeOfStage(stage) >= leastTime;
}

const READING_BY_DECIDER: Partial<Record<Decider, Reading>> = {
  database: READINGS.parallelJdbc,
  buckets: READINGS.bucketKey,
  wholeFiles: READINGS.splittableFiles,
};

/** A limit means to read little, and a coalesce or a window has a rule of its own. */
const isExplained = ({ role, facts }: OperatorRecord): boolean =>
  role === "limit" || facts?.kind === "coalesce" || (facts?.kind === "window" && !facts.isPartitioned);

/** Spark has already cut the input as finely as its size is worth. */
function isCutBySize({ cutting }: StageRecord, tasks: number): boolean {
  return cutting?.by === "adaptive" || (cutting?.by === "splits" && cutting.bytes <= tasks * cutting.leastBytes);
}

/** How many cores the other stages of a log kept busy, on average, while this one ran. */
function coresTaken(job: JobRecord, stage: StageRecord, history: readonly JobRecord[]): number {
  if (!job.log) return 0;
  const { offset } = job.log;
  const taskTime = sumOf(history, ({ stages, log }) => {
    const shift = (log?.offset ?? 0) - offset;
    return sumOf(stages, (other) => {
      const overlap = Math.min(stage.end, other.end + shift) - Math.max(stage.start, other.start + shift);
      return other !== stage && overlap > 0 ? (other.metrics.executorRunTime * overlap) / (other.end - other.start) : 0;
    });
  });
  return taskTime / (stage.end - stage.start) || 0;
}

/** A stage with plenty of work had tasks for half of the cores at most. */
export const tooFewTasks: JobRule = {
  name: "too-few-tasks",
  needs: ["tasks"],
  inJob(job, { history }) {
    const cores = coresOf(job);
    return workingStages(job).flatMap((stage): Suspicion[] => {
      const tasks = rowsOfTasks(stage).length;
      const rows = rowsOfStage(stage);
      if (!(tasks > 0 && 2 * tasks <= cores) || isBrief(stage) || stage.operators.some(isExplained)) return [];
      const isLarge = rows >= ROWS_WORTH_SPLITTING * tasks && !isCutBySize(stage, tasks);
      const isWorthSplitting = stage.log
        ? isLongInLog(stage, rows) || (isLarge && stage.kind !== "broadcast")
        : isLarge;
      const decider = deciderOf(job, stage);
      if (!isWorthSplitting || decider === "onePartition") return [];
      const freeCores = cores - coresTaken(job, stage, history);
      if (freeCores < 1.5 * tasks) return [];
      const change = changeFor(job, stage, 2 * cores, true);
      // A log has no keys, and a shuffle that is small enough is merged into one task whether it is even or not.
      const mayHideHotKey = stage.log !== undefined && decider === "adaptive" && tasks === 1;
      const caveat = mayHideHotKey ? " Count the rows of each key first, since no setting splits one key." : "";
      return [
        {
          evidence: `Stage ${stage.id} put ${plural(rows, "row")} through ${plural(tasks, "task")}, so it could use ${tasks} of the ${cores} cores.`,
          ...change,
          fix: `Give every core a task or two: ${change.fix}.${caveat}`,
          ...(READING_BY_DECIDER[decider] ?? READINGS.waves),
          stage,
          operator: stage.operators[0],
          stake: shareOf(stage, 1 - tasks / freeCores),
        },
      ];
    });
  },
};
