import { rowsPerPartition, type ShuffleRecord } from "../../cluster/records/facts.js";
import { ranOnServer, type JobRecord, type StageRecord } from "../../cluster/records/job.js";
import type { PartitionRun } from "../../plan/partitioning.js";
import { shorten } from "../display/figure.js";
import { html, PALETTE, type Html, type Output } from "../display/index.js";
import { caption, curve, drawingHtml, place, type Drawing } from "../display/svg.js";
import { sum } from "../statistics.js";
import { tableText } from "../table.js";
import { formatCount, formatShare, plural } from "../units.js";

/** Up to this many partitions each get a band. Beyond it, neighbours share one unless they are large. */
const FEW_PARTITIONS = 12;
const BANDS_WANTED = 6;
const LARGE_SHARE = 0.08;

const [LEFT_X, RIGHT_X, WIDTH, BAR] = [170, 400, 780, 8];
const [TOP, THICKNESS, GAP, LEAST_ROOM] = [28, 200, 6, 16];

interface Band extends PartitionRun {
  readonly label: string;
  readonly rows: number;
}

const runLabel = (noun: string, first: number, last: number): string =>
  first === last ? `${noun} ${first}` : `${noun}s ${first}–${last}`;

function partitionRuns(sizes: readonly number[]): PartitionRun[] {
  const total = sum(sizes);
  const standsAlone = (partition: number): boolean =>
    sizes.length <= FEW_PARTITIONS || sizes[partition] > LARGE_SHARE * total;
  const runs: { start: number; end: number }[] = [];
  sizes.forEach((_, partition) => {
    const last = runs.at(-1);
    const hasRoom = last && !standsAlone(last.start) && last.end - last.start < sizes.length / BANDS_WANTED;
    if (hasRoom && !standsAlone(partition)) last.end++;
    else runs.push({ start: partition, end: partition + 1 });
  });
  return runs;
}

function partitionBands(shuffle: ShuffleRecord): Band[] {
  const sizes = rowsPerPartition(shuffle);
  return partitionRuns(sizes).map(({ start, end }) => {
    const rows = sum(sizes.slice(start, end));
    const key = shuffle.commonKeys.find(
      (each) => each.partition === start && end === start + 1 && each.rows > rows / 2,
    );
    const label = `${runLabel("partition", start, end - 1)}: ${formatCount(rows)}${key ? `, mostly ${shorten(key.key, 20)}` : ""}`;
    return { start, end, rows, label };
  });
}

function draw(
  { flows }: ShuffleRecord,
  sources: readonly Band[],
  targets: readonly Band[],
): Omit<Drawing, "description"> {
  const scale = THICKNESS / Math.max(1, sum(targets.map(({ rows }) => rows)));
  const roomFor = ({ rows }: Band): number => Math.max(rows * scale, LEAST_ROOM - GAP) + GAP;
  const height = Math.max(sum(sources.map(roomFor)), sum(targets.map(roomFor)));
  /** Where each band's bar starts, in a column that is centred. */
  function topsOf(bands: readonly Band[]): number[] {
    let y = TOP + (height - sum(bands.map(roomFor))) / 2;
    return bands.map((band) => (y += roomFor(band)) - (roomFor(band) + band.rows * scale) / 2);
  }
  const [sourceTops, targetTops] = [topsOf(sources), topsOf(targets)];
  const bar = (x: number, y: number, { rows }: Band): Html =>
    html`<rect ${place({ x, y, width: BAR, height: Math.max(1, rows * scale) })} fill="#888"/>`;
  const middle = (y: number, { rows }: Band): number => y + (rows * scale) / 2 + 4;
  const shapes = [
    caption(LEFT_X + BAR, 14, "rows written by", "end"),
    caption(RIGHT_X, 14, "rows for"),
    ...sources.flatMap((band, at) => [
      bar(LEFT_X, sourceTops[at], band),
      caption(LEFT_X - 6, middle(sourceTops[at], band), band.label, "end"),
    ]),
    ...targets.flatMap((band, at) => [
      bar(RIGHT_X, targetTops[at], band),
      caption(RIGHT_X + BAR + 6, middle(targetTops[at], band), band.label),
    ]),
  ];
  const left = LEFT_X + BAR;
  targets.forEach(({ start, end }, target) => {
    const ribbons = flows.flatMap(({ rows }, source) => {
      const thickness = sum(rows.slice(start, end)) * scale;
      const [from, to] = [sourceTops[source], targetTops[target]];
      sourceTops[source] += thickness;
      targetTops[target] += thickness;
      const back = curve(RIGHT_X, to + thickness, left, from + thickness);
      return thickness > 0
        ? `M${left} ${from.toFixed(1)}${curve(left, from, RIGHT_X, to)}v${thickness.toFixed(1)}${back}z`
        : [];
    });
    shapes.push(html`<path d="${ribbons.join("")}" fill="${PALETTE[target % PALETTE.length]}" fill-opacity=".6"/>`);
  });
  return { width: WIDTH, height: TOP + height, shapes };
}

function shuffleOutput({ id, exchange, metrics }: StageRecord, shuffle: ShuffleRecord): Output {
  const sizes = rowsPerPartition(shuffle);
  const [total, empty] = [sum(sizes), sizes.filter((size) => size === 0).length];
  const title = `Stage ${id}, ${exchange}: ${plural(total, "row")} from ${plural(metrics.numTasks, "map task")} to ${plural(sizes.length, "partition")}${empty > 0 ? `, ${formatCount(empty)} empty` : ""}`;
  const targets = partitionBands(shuffle);
  const sources = shuffle.flows.map(({ firstTask, lastTask, rows }): Band => {
    const label = `${runLabel("task", firstTask, lastTask)}: ${formatCount(sum(rows))}`;
    return { start: firstTask, end: lastTask + 1, rows: sum(rows), label };
  });
  const header = ["Rows for", "Share", ...sources.map(({ start, end }) => runLabel("task", start, end - 1))];
  const rows = targets.map(({ label, rows, start, end }) => [
    label,
    formatShare(rows / Math.max(1, total)),
    ...shuffle.flows.map((flow) => formatCount(sum(flow.rows.slice(start, end)))),
  ]);
  const description = `The rows that go to ${targets.map(({ label }) => label).join("; ")}`;
  return {
    text: `${title}\n${tableText({ header, rows, alignsRight: header.map((_, column) => column > 0) })}`,
    html: String(html`<p><b>${title}</b></p>${drawingHtml({ ...draw(shuffle, sources, targets), description })}`),
  };
}

/** For each shuffle of a job, the flow of rows from the map tasks to the partitions that the next stage reads. */
export function shuffleOutputs(job: JobRecord): Output[] {
  if (ranOnServer(job))
    return [{ text: "The flow of a shuffle is unavailable through Spark Connect. showPartitionSizes() works." }];
  const outputs = job.stages.flatMap((stage) => (stage.shuffle ? shuffleOutput(stage, stage.shuffle) : []));
  return outputs.length > 0 ? outputs : [{ text: `Job ${job.id} finished no shuffle.` }];
}
