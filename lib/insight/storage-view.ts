import type { CacheRecord } from "../cluster/metrics.js";
import { formatBytes } from "../values/format.js";
import { html, PALETTE, type Html, type Output } from "./display/index.js";
import { tableHtml, tableText } from "./table.js";
import { plural } from "./units.js";

const MOST_COLUMNS_NAMED = 3;
const MOST_PARTITIONS_DRAWN = 48;
const BOX = "display:inline-block;margin:1px;width:18px;text-align:center;border-radius:3px;font-family:monospace";

/** A letter as well as a colour, so that either is enough. */
const MARKS = {
  memory: { letter: "M", style: `border:1px solid ${PALETTE[0]};background-color:${PALETTE[0]};color:white` },
  disk: { letter: "D", style: `border:1px solid ${PALETTE[1]};background-color:${PALETTE[1]};color:black` },
  nowhere: { letter: "·", style: "border:1px solid gray" },
};

type Mark = (typeof MARKS)[keyof typeof MARKS];

function marksOf({ numPartitions, partitions }: CacheRecord): Mark[] {
  const places = new Map(partitions.map(({ partition, place }) => [partition, place]));
  return Array.from(
    { length: Math.min(numPartitions, MOST_PARTITIONS_DRAWN) },
    (_, partition) => MARKS[places.get(partition) ?? "nowhere"],
  );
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
      .map(({ letter }) => letter)
      .join("") + more(cache);
  const boxes = (cache: CacheRecord): Html =>
    html`${marksOf(cache).map(({ letter, style }) => html`<span style="${BOX};${style}">${letter}</span>`)}${more(cache)}`;
  const header = ["Cache of", "Storage level", "Fraction cached", "Size in memory", "Size on disk", "Partitions"];
  const alignsRight = [false, false, true, true, true, false];
  const key = "M: in memory. D: on disk. A dot: not kept.";
  const text = tableText({ header, alignsRight, rows: caches.map((cache) => [...factsOf(cache), letters(cache)]) });
  const table = tableHtml({ header, alignsRight, rows: caches.map((cache) => [...factsOf(cache), boxes(cache)]) });
  return { text: `${text}\n${key}`, html: String(html`${table}<p><small>${key}</small></p>`) };
}
