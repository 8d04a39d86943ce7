import type { Metrics } from "../../records/metrics.js";
import { COUNTERS, formatCounter, worthListing, type Counter } from "../counters.js";
import { barChart, html, type Output } from "../display/index.js";
import { tableHtml, tableText } from "../table.js";
import { formatDuration } from "../units.js";

/** How one way of doing a job fared. Times are in milliseconds. */
export interface Measurement {
  /** The middle time of the runs, in milliseconds. */
  readonly median: number;
  /** The shortest time of a run, in milliseconds. */
  readonly fastest: number;
  /** The longest time of a run, in milliseconds. */
  readonly slowest: number;
  /** The counters of one run, added up over its jobs. */
  readonly metrics: Metrics;
}

type Labelled = readonly (readonly [label: string, measurement: Measurement])[];

/** The counters that are shown unless others are asked for, leaving out any that is zero throughout. */
const USUAL_COUNTERS: readonly Counter[] = [
  "numStages",
  "numTasks",
  "recordsRead",
  "cachedRecordsRead",
  "shuffleRecordsWritten",
  "shuffleBytesWritten",
  "resultSize",
  "diskBytesSpilled",
  "filesWritten",
];

/** Runs of one variant can agree closely by chance, so a gap smaller than this is never trusted. */
const LEAST_GAP = 1.05;

/** Two variants differ only if every run of one beat every run of the other. */
export function verdicts(measured: Labelled): string[] {
  const [[bestLabel, best], ...others] = measured.toSorted(([, a], [, b]) => a.median - b.median);
  return others.map(([label, { median, fastest }]) =>
    fastest > best.slowest && median > LEAST_GAP * best.median
      ? `"${label}" took ${(median / best.median).toFixed(1)} times as long as "${bestLabel}".`
      : `The gap between "${label}" and "${bestLabel}" is within the noise.`,
  );
}

export interface Comparison {
  readonly title: string;
  readonly runs: number;
  readonly measured: Labelled;
  readonly counters?: readonly Counter[];
  /** What is known of whether the results are equal. */
  readonly resultNote: string;
  /** The setting that a sweep varies. The labels are then its values. */
  readonly setting?: string;
}

/** The timing chart, and under it the counters that explain it. */
export function comparisonOutputs({
  title,
  runs,
  measured,
  counters: chosen,
  resultNote,
  setting,
}: Comparison): Output[] {
  const chart = barChart({
    title,
    valueAxis: setting
      ? `milliseconds: median of ${runs} runs`
      : `milliseconds: median of ${runs} runs, with the fastest and slowest`,
    categoryAxis: setting,
    orientation: setting ? "vertical" : "horizontal",
    bars: measured.map(([label, { median, fastest, slowest }]) => ({
      label,
      value: median,
      low: fastest,
      high: slowest,
      text: formatDuration(median),
    })),
  });
  const counters =
    chosen ??
    worthListing(
      USUAL_COUNTERS,
      measured.map(([, measurement]) => measurement),
    );
  const table = {
    header: [setting ? "Value" : "Variant", ...counters.map((name) => COUNTERS[name].heading)],
    rows: measured.map(([label, { metrics }]) => [label, ...counters.map((name) => formatCounter(name, metrics))]),
    alignsRight: [false, ...counters.map(() => true)],
  };
  const notes = [...verdicts(measured), resultNote].filter(Boolean);
  return [
    chart,
    { text: [tableText(table), ...notes].join("\n"), html: String(html`${tableHtml(table)}<p>${notes.join(" ")}</p>`) },
  ];
}
