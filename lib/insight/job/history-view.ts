import type { JobRecord } from "../../records/job.js";
import { COUNTERS, formatCounter, worthListing, type Counter } from "../counters.js";
import { html, PALETTE, type Output } from "../display/index.js";
import { largest } from "../statistics.js";
import { tableHtml, tableText } from "../table.js";
import { formatCount, formatDuration } from "../units.js";

const LISTED: readonly Counter[] = [
  "numTasks",
  "recordsRead",
  "cachedRecordsRead",
  "shuffleRecordsWritten",
  "diskBytesSpilled",
  "filesWritten",
];
const LONGEST_BAR = 120;

/** What the Jobs tab of Spark's UI lists. */
export function historyOutput(jobs: readonly JobRecord[]): Output {
  if (jobs.length === 0) return { text: "No job has run yet." };
  const counters = worthListing(LISTED, jobs);
  const header = ["Job", "Action", "Stages", ...counters.map((name) => COUNTERS[name].heading), "Duration"];
  const rows = jobs.map(({ id, action, status, skippedStages, metrics, duration }) => [
    String(id),
    status === "failed" ? `${action} (failed)` : action,
    formatCount(metrics.numStages) + (skippedStages.length > 0 ? ` (${skippedStages.length} skipped)` : ""),
    ...counters.map((name) => formatCounter(name, metrics)),
    formatDuration(duration),
  ]);
  const alignsRight = header.map((name) => name !== "Action");
  const longest = largest(jobs.map(({ duration }) => duration));
  const drawn = rows.map((row, index) => {
    const width = Math.max(1, Math.round((LONGEST_BAR * jobs[index].duration) / longest));
    return [...row, html`<div style="width:${width}px;height:10px;background-color:${PALETTE[0]}"></div>`];
  });
  return {
    text: tableText({ header, rows, alignsRight }),
    html: String(tableHtml({ header: [...header, "To scale"], rows: drawn, alignsRight })),
  };
}
