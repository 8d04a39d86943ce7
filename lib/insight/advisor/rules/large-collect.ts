import { lastOperator, type StageRecord } from "../../../records/job.js";
import { sumOf } from "../../../values/sum.js";
import { formatSize, plural } from "../../units.js";
import { READINGS } from "../readings.js";
import type { JobRule } from "../rule.js";
import { shareOf, timeOfStage } from "../stakes.js";

const LARGE = { rows: 100_000, bytes: 10 * 2 ** 20 };
/** Each of Spark's tasks also sends the driver its counters, in up to about this many bytes. */
const BYTES_OF_COUNTERS = 16 * 2 ** 10;

/** In Spark a task that writes its rows also sends the driver a few bytes, to say what it wrote. */
const sendsRows = ({ kind, metrics }: StageRecord): boolean =>
  kind === "result" && metrics.resultSize > 0 && !(metrics.recordsWritten > 0);

/** An action brought a large result to the driver. */
export const largeCollect: JobRule = {
  name: "large-collect",
  needs: ["counters"],
  standsAlone: true,
  inJob(job) {
    const sending = job.stages.filter(sendsRows);
    // A log counts the rows that an operator gave, and not whether they went to the driver.
    const rows = job.log ? NaN : sumOf(sending, (stage) => lastOperator(stage).outputRows);
    const bytes = sumOf(sending, ({ metrics }) => metrics.resultSize);
    const counters = job.log ? BYTES_OF_COUNTERS * sumOf(sending, ({ tasks }) => tasks.length) : 0;
    if (!(rows >= LARGE.rows || bytes - counters >= LARGE.bytes)) return [];
    const stage = sending[sending.length - 1];
    const timeInDriver = Math.max(0, job.duration - stage.end);
    return [
      {
        evidence: `${job.action}() brought ${rows >= 0 ? `${plural(rows, "row")} in ` : ""}${formatSize(bytes)} to the driver.`,
        fix: "Aggregate first, look with take() or show(), or write the rows to files. The driver is one process, and its memory does not grow with the cluster.",
        pyspark: "df.groupBy(...).agg(...).collect()  # or df.write.parquet(path)",
        sql: "CREATE TABLE result USING parquet AS SELECT ...",
        ...READINGS.collectLess,
        stage,
        stake: job.log ? timeInDriver + sumOf(sending, timeOfStage) / 2 : sending.flatMap((one) => shareOf(one, 0.5)),
      },
    ];
  },
};
