import { rowsPerPartition, type Flow, type KeyEstimate } from "../../records/facts.js";
import { ranOnServer, type JobRecord, type StageRecord } from "../../records/job.js";
import type { Run } from "../../values/runs.js";
import { shorten } from "../display/figure.js";
import { html, PALETTE, type Html, type Output } from "../display/index.js";
import { caption, curve, drawingHtml, place, type Drawing } from "../display/svg.js";
import { textWidth } from "../display/text-layout.js";
import { largest } from "../statistics.js";
import { sum } from "../../values/sum.js";
import { tableText } from "../table.js";
import { formatCount, formatShare, plural } from "../units.js";

// A shuffle is drawn as two columns of bands, the map tasks and the partitions, with a ribbon from each band on the
// left to each on the right. A ribbon is as thick as the rows that it carries.

/** Up to this many partitions each get a band. With more, neighbours share a band unless they are large. */
const FEW_PARTITIONS = 12;
const BANDS_WANTED = 6;
const LARGE_SHARE = 0.08;

// The picture is narrow enough for a phone, so a band's label takes several short lines.
const RIBBON_LENGTH = 130;
const BAR = 8;
const TOP = 24;
/** The height that all the rows together take up. */
const THICKNESS = 200;
const GAP = 6;
const LINE_HEIGHT = 14;

interface Band extends Run {
  readonly name: string;
  readonly rows: number;
  /** Names the key that most of its rows have, if there is one. */
  readonly note?: string;
}

const labelOf = ({ name, rows, note }: Band): string => `${name}: ${formatCount(rows)}${note ? `, ${note}` : ""}`;
const linesOf = ({ name, rows, note }: Band): string[] => [name, plural(rows, "row"), ...(note ? [note] : [])];
const labelWidthOf = (bands: readonly Band[]): number => largest(bands.flatMap(linesOf).map((line) => textWidth(line)));

const runLabel = (noun: string, first: number, last: number): string =>
  first === last ? `${noun} ${first}` : `${noun}s ${first}–${last}`;

function partitionRuns(sizes: readonly number[]): Run[] {
  const total = sum(sizes);
  const standsAlone = (partition: number): boolean =>
    sizes.length <= FEW_PARTITIONS || sizes[partition] > LARGE_SHARE * total;
  const runs: { start: number; end: number }[] = [];
  sizes.forEach((_, partition) => {
    const last = runs.at(-1);
    const isOpen = last && !standsAlone(last.start) && last.end - last.start < sizes.length / BANDS_WANTED;
    if (isOpen && !standsAlone(partition)) last.end++;
    else runs.push({ start: partition, end: partition + 1 });
  });
  return runs;
}

function partitionBands(sizes: readonly number[], commonKeys: readonly KeyEstimate[]): Band[] {
  return partitionRuns(sizes).map(({ start, end }) => {
    const rows = sum(sizes.slice(start, end));
    const key = commonKeys.find((each) => each.partition === start && end === start + 1 && each.rows > rows / 2);
    const note = key && `mostly ${shorten(key.key, 20)}`;
    return { start, end, rows, name: runLabel("partition", start, end - 1), note };
  });
}

function draw(
  flows: readonly Flow[],
  sources: readonly Band[],
  targets: readonly Band[],
): Omit<Drawing, "description"> {
  const scale = THICKNESS / Math.max(1, sum(targets.map(({ rows }) => rows)));
  const heightOf = (band: Band): number => Math.max(band.rows * scale, linesOf(band).length * LINE_HEIGHT) + GAP;
  const height = Math.max(sum(sources.map(heightOf)), sum(targets.map(heightOf)));
  /** Where each band's bar starts, in a column that is centred. */
  function topsOf(bands: readonly Band[]): number[] {
    let y = TOP + (height - sum(bands.map(heightOf))) / 2;
    const tops: number[] = [];
    for (const band of bands) {
      tops.push(y + (heightOf(band) - band.rows * scale) / 2);
      y += heightOf(band);
    }
    return tops;
  }
  const sourceTops = topsOf(sources);
  const targetTops = topsOf(targets);
  const bar = (x: number, y: number, { rows }: Band): Html =>
    html`<rect ${place({ x, y, width: BAR, height: Math.max(1, rows * scale) })} fill="#888"/>`;
  function label(x: number, top: number, band: Band, anchor: "start" | "end"): Html[] {
    const lines = linesOf(band);
    const above = top + (band.rows * scale - lines.length * LINE_HEIGHT) / 2 - 3;
    return lines.map((line, index) => caption(x, above + (index + 1) * LINE_HEIGHT, line, anchor));
  }
  const left = Math.max(labelWidthOf(sources) + GAP + BAR, textWidth("written by", "bold"));
  const right = left + RIBBON_LENGTH;
  const shapes = [
    html`<g font-weight="700">${caption(left, 14, "written by", "end")}${caption(right, 14, "sent to")}</g>`,
    ...sources.flatMap((band, at) => [
      bar(left - BAR, sourceTops[at], band),
      ...label(left - BAR - GAP, sourceTops[at], band, "end"),
    ]),
    ...targets.flatMap((band, at) => [
      bar(right, targetTops[at], band),
      ...label(right + BAR + GAP, targetTops[at], band, "start"),
    ]),
  ];
  targets.forEach(({ start, end }, target) => {
    const ribbons = flows.flatMap(({ rows }, source) => {
      const thickness = sum(rows.slice(start, end)) * scale;
      const from = sourceTops[source];
      const to = targetTops[target];
      sourceTops[source] += thickness;
      targetTops[target] += thickness;
      const back = curve(right, to + thickness, left, from + thickness);
      return thickness > 0
        ? `M${left} ${from.toFixed(1)}${curve(left, from, right, to)}v${thickness.toFixed(1)}${back}z`
        : [];
    });
    shapes.push(html`<path d="${ribbons.join("")}" fill="${PALETTE[target % PALETTE.length]}" fill-opacity=".6"/>`);
  });
  return { width: right + BAR + GAP + labelWidthOf(targets), height: TOP + height, shapes };
}

function shuffleOutput({ id, exchange, metrics, shuffle }: StageRecord): Output {
  if (!shuffle?.flows) return { text: `Stage ${id}: the flow of its shuffle was not recorded.` };
  const { flows, commonKeys = [] } = shuffle;
  const sizes = rowsPerPartition(flows);
  const total = sum(sizes);
  const empty = sizes.filter((size) => size === 0).length;
  const title = `Stage ${id}, ${exchange}: ${plural(total, "row")} from ${plural(metrics.numTasks, "map task")} to ${plural(sizes.length, "partition")}${empty > 0 ? `, ${formatCount(empty)} empty` : ""}`;
  const targets = partitionBands(sizes, commonKeys);
  const sources = flows.map(({ firstTask, lastTask, rows }): Band => {
    return { start: firstTask, end: lastTask + 1, rows: sum(rows), name: runLabel("task", firstTask, lastTask) };
  });
  const header = ["Rows for", "Share", ...sources.map(({ name }) => name)];
  const rows = targets.map((band) => [
    labelOf(band),
    formatShare(band.rows / Math.max(1, total)),
    ...flows.map((flow) => formatCount(sum(flow.rows.slice(band.start, band.end)))),
  ]);
  const description = `The rows that go to ${targets.map(labelOf).join("; ")}`;
  return {
    text: `${title}\n${tableText({ header, rows, alignsRight: header.map((_, column) => column > 0) })}`,
    html: String(html`<p><b>${title}</b></p>${drawingHtml({ ...draw(flows, sources, targets), description })}`),
  };
}

/** For each shuffle of a job, the flow of rows from the map tasks to the partitions that the next stage reads. */
export function shuffleOutputs(job: JobRecord): Output[] {
  if (ranOnServer(job))
    return [{ text: "The flow of a shuffle is unavailable through Spark Connect. showPartitionSizes() works." }];
  // In a job that failed, a shuffle with no record is one that never finished.
  const finished = job.stages.filter(({ kind, shuffle }) => kind === "shuffle" && (shuffle || job.status !== "failed"));
  const outputs = finished.map(shuffleOutput);
  return outputs.length > 0 ? outputs : [{ text: `Job ${job.id} finished no shuffle.` }];
}
