import type { CacheRecord } from "../records/job.js";
import { formatBytes } from "../values/format.js";
import { html, PALETTE, type Html, type Output } from "./display/index.js";
import { tableHtml, tableText } from "./table.js";
import { formatCount, plural } from "./units.js";

const MOST_COLUMNS_NAMED = 3;
const MOST_PARTITIONS_DRAWN = 24;
const BOX = "display:inline-block;margin:1px;width:16px;text-align:center;border-radius:3px;font-family:monospace";

/** A mark has a letter as well as a colour, so that either is enough to tell. */
const MARKS = {
  memory: { letter: "M", style: `border:1px solid ${PALETTE[0]};background-color:${PALETTE[0]};color:white` },
  disk: { letter: "D", style: `border:1px solid ${PALETTE[1]};background-color:${PALETTE[1]};color:black` },
  nowhere: { letter: "·", style: "border:1px solid gray" },
};

type Mark = (typeof MARKS)[keyof typeof MARKS];

/** A line of marks for each executor that holds any partition of the cache. */
function marksOf({ numPartitions, partitions }: CacheRecord): { label: string; marks: Mark[] }[] {
  const executors = [...new Set(partitions.map(({ executor }) => executor))].sort((a, b) => a - b);
  return executors.map((executor) => {
    const places = new Map(
      partitions.filter((own) => own.executor === executor).map(({ partition, place }) => [partition, place]),
    );
    const marks = Array.from(
      { length: Math.min(numPartitions, MOST_PARTITIONS_DRAWN) },
      (_, partition) => MARKS[places.get(partition) ?? "nowhere"],
    );
    return {
      label: `executor ${executor}${numPartitions > MOST_PARTITIONS_DRAWN ? ` (${formatCount(places.size)} in all)` : ""} `,
      marks,
    };
  });
}

function factsOf({ columns, storageLevel, numPartitions, partitions, memoryBytes, diskBytes }: CacheRecord): string[] {
  return [
    columns.length > MOST_COLUMNS_NAMED ? plural(columns.length, "column") : columns.join(", "),
    storageLevel,
    `${Math.round((100 * partitions.length) / Math.max(1, numPartitions))}%`,
    formatBytes(memoryBytes),
    formatBytes(diskBytes),
  ];
}

/** What the Storage tab of Spark's UI lists, and where each partition is. */
export function storageOutput(caches: readonly CacheRecord[]): Output {
  if (caches.length === 0) return { text: "Nothing is cached." };
  const more = (cache: CacheRecord): string => (cache.numPartitions > MOST_PARTITIONS_DRAWN ? "…" : "");
  const letters = (cache: CacheRecord): string =>
    marksOf(cache)
      .map(({ label, marks }) => label + marks.map(({ letter }) => letter).join("") + more(cache))
      .join("  ");
  const box = ({ letter, style }: Mark): Html => html`<span style="${BOX};${style}">${letter}</span>`;
  const boxes = (cache: CacheRecord): Html =>
    html`${marksOf(cache).map(({ label, marks }) => html`<div style="white-space:nowrap">${label}${marks.map(box)}${more(cache)}</div>`)}`;
  const header = ["Cache of", "Storage level", "Fraction cached", "Size in memory", "Size on disk", "Partitions"];
  const alignsRight = [false, false, true, true, true, false];
  const key = "M: in memory. D: on disk. A dot: not on this executor.";
  const text = tableText({ header, alignsRight, rows: caches.map((cache) => [...factsOf(cache), letters(cache)]) });
  const table = tableHtml({ header, alignsRight, rows: caches.map((cache) => [...factsOf(cache), boxes(cache)]) });
  return { text: `${text}\n${key}`, html: String(html`${table}<p><small>${key}</small></p>`) };
}
