import { rowsInto, type JobRecord, type StageRecord } from "../cluster/metrics.js";
import { COUNTERS, formatCounter, type Counter } from "./counters.js";
import { html, timelineChart, type Output } from "./display/index.js";
import { tableHtml, tableText, type Table } from "./table.js";
import { formatDuration, plural } from "./units.js";

function workOf({ operators, kind, exchange }: StageRecord): string {
  const steps = operators
    .filter(({ name }) => name !== "AQEShuffleRead")
    .map(({ name }) =>
      name.replace("ShuffleQueryStage", "read shuffle").replace("BroadcastQueryStage", "read broadcast"),
    );
  const endings = {
    shuffle: [`Exchange ${exchange}`],
    sample: ["sample keys"],
    broadcast: ["BroadcastExchange"],
    cache: ["fill cache"],
    result: [],
  };
  return [...steps, ...endings[kind]].join(" → ");
}

/** Each gets a column only in a job where it is not zero throughout. */
const STAGE_COUNTERS: readonly Counter[] = [
  "recordsRead",
  "cachedRecordsRead",
  "shuffleRecordsRead",
  "shuffleRecordsWritten",
  "diskBytesSpilled",
  "filesWritten",
];

function stageTable(stages: readonly StageRecord[]): Table {
  const counters = [
    "numTasks" as const,
    ...STAGE_COUNTERS.filter((name) => stages.some(({ metrics }) => metrics[name] > 0)),
  ];
  const rows = stages.map((stage) => {
    const { id, tasks, metrics } = stage;
    const first = tasks.reduce((earliest, { start }) => Math.min(earliest, start), Infinity);
    const duration = tasks.reduce((longest, { end }) => Math.max(longest, end - first), 0);
    return [
      String(id),
      workOf(stage),
      ...counters.map((name) => formatCounter(name, metrics)),
      formatDuration(duration),
    ];
  });
  const header = ["Stage", "Work", ...counters.map((name) => COUNTERS[name].heading), "Duration"];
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
    spans: job.tasks.map((task) => ({
      lane: `executor ${task.executor}`,
      group: `stage ${task.stage}`,
      start: task.start,
      end: task.end,
      label: `partition ${task.partition}: ${plural(rowsInto(task), "row")} in, ${formatDuration(task.end - task.start)}`,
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
