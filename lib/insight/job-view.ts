import type { JobRecord, StageRecord } from "../cluster/metrics.js";
import { html, timelineChart, type Output } from "./display/index.js";
import { tableHtml, tableText, type Table } from "./table.js";
import { formatCount, formatDuration, plural } from "./units.js";

function workOf({ operators, kind, exchange }: StageRecord): string {
  const steps = operators
    .filter(({ name }) => name !== "AQEShuffleRead")
    .map(({ name }) =>
      name.replace("ShuffleQueryStage", "read shuffle").replace("BroadcastQueryStage", "read broadcast"),
    );
  const ending =
    kind === "shuffle"
      ? [`Exchange ${exchange}`]
      : kind === "sample"
        ? ["sample keys"]
        : kind === "broadcast"
          ? ["BroadcastExchange"]
          : [];
  return [...steps, ...ending].join(" → ");
}

function stageTable(stages: readonly StageRecord[]): Table {
  const rows = stages.map((stage) => {
    const { id, tasks, metrics } = stage;
    const first = tasks.reduce((earliest, { start }) => Math.min(earliest, start), Infinity);
    const duration = tasks.reduce((longest, { end }) => Math.max(longest, end - first), 0);
    const counts = [metrics.numTasks, metrics.recordsRead, metrics.shuffleRecordsRead, metrics.shuffleRecordsWritten];
    return [String(id), workOf(stage), ...counts.map(formatCount), formatDuration(duration)];
  });
  const header = [
    "Stage",
    "Work",
    "Tasks",
    "Input records",
    "Shuffle records read",
    "Shuffle records written",
    "Duration",
  ];
  return { header, rows, alignsRight: header.map((name) => name !== "Work") };
}

/** The job view: a table of the stages, and a timeline of the tasks on each executor. */
export function jobOutputs(job: JobRecord): Output[] {
  const { numStages, numTasks } = job.metrics;
  const outcome = job.status === "failed" ? "failed after" : "in";
  const title = `Job ${job.id} (${job.action}): ${plural(numStages, "stage")} and ${plural(numTasks, "task")} ${outcome} ${formatDuration(job.duration)}`;
  if (numTasks === 0) return [{ text: title }];
  const table = stageTable(job.stages);
  const timeline = timelineChart({
    title: "Tasks on each executor",
    lanes: Array.from({ length: job.executors }, (_, executor) => `executor ${executor}`),
    spans: job.tasks.map(({ executor, stage, partition, start, end, metrics }) => ({
      lane: `executor ${executor}`,
      group: `stage ${stage}`,
      start,
      end,
      label: `partition ${partition}: ${plural(metrics.recordsRead + metrics.shuffleRecordsRead, "row")} in, ${formatDuration(end - start)}`,
    })),
  });
  return [
    {
      text: `${title}\n${tableText(table)}`,
      html: String(html`<p><b>${title}</b></p>${tableHtml(table)}`),
    },
    timeline,
  ];
}
