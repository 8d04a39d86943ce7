import { rowsInto, type JobRecord, type StageRecord } from "../cluster/metrics.js";
import { COUNTERS, formatCounter, type Counter } from "./counters.js";
import { shorten } from "./display/figure.js";
import { html, timelineChart, type Output } from "./display/index.js";
import { tableHtml, tableText, type Table } from "./table.js";
import { formatCount, formatDuration, plural } from "./units.js";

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
  "localBytesRead",
  "remoteBytesRead",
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

const MOST_STATEMENTS = 12;
const LONGEST_VALUES = 120;

/** The SQL that each task sent, if any did. */
function statementOutputs({ tasks }: JobRecord): Output[] {
  const all = tasks.flatMap(({ stage, partition, metrics, statements }) =>
    statements.map(({ text, values }) => [
      `${stage}.${partition}`,
      text,
      shorten(values.map((value, index) => `$${index + 1} = ${value}`).join(", "), LONGEST_VALUES),
      formatCount(text.startsWith("INSERT") ? metrics.recordsWritten : metrics.recordsRead),
    ]),
  );
  if (all.length === 0) return [];
  const rest =
    all.length > MOST_STATEMENTS ? [["", `and ${plural(all.length - MOST_STATEMENTS, "more statement")}`, "", ""]] : [];
  const table = {
    header: ["Task", "SQL sent", "Values", "Rows"],
    rows: [...all.slice(0, MOST_STATEMENTS), ...rest],
    alignsRight: [false, false, false, true],
  };
  return [{ text: tableText(table), html: String(tableHtml(table)) }];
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
      label: `partition ${task.partition}: ${plural(rowsInto(task), "row")} in, ${formatDuration(task.end - task.start)}${task.status === "failed" ? ", failed" : ""}`,
    })),
  });
  return [
    {
      text: `${title}\n${tableText(table)}`,
      html: String(html`<p><b>${title}</b></p>${tableHtml(table)}`),
    },
    timeline,
    ...statementOutputs(job),
  ];
}
