import type { BlockReport } from "../records/blocks.js";
import { formatBytes } from "../values/format.js";
import { html, PALETTE, type Output } from "./display/index.js";
import { tableHtml, tableText } from "./table.js";
import { plural } from "./units.js";

const MOST_BLOCKS = 40;
const REPLICA = html`<span style="color:${PALETTE[0]}">■</span>`;

function healthOf({ nodes, replication }: BlockReport): string {
  if (nodes.length === 0) return "missing";
  return nodes.length < replication ? `${nodes.length} of ${replication}` : "healthy";
}

/** A row for each block and a column for each node, with a mark where a replica lies. */
export function blocksOutput(blocks: readonly BlockReport[], nodeCount: number, live: readonly number[]): Output {
  const nodes = Array.from({ length: nodeCount }, (_, node) => node);
  const header = [
    "File",
    "Block",
    "Size",
    ...nodes.map((node) => `node ${node}${live.includes(node) ? "" : " (lost)"}`),
    "Replicas",
  ];
  const rowsWith = <Mark>(mark: Mark): (string | Mark)[][] =>
    blocks
      .slice(0, MOST_BLOCKS)
      .map((report) => [
        report.file,
        report.block,
        formatBytes(report.bytes),
        ...nodes.map((node) => (report.nodes.includes(node) ? mark : "")),
        healthOf(report),
      ]);
  const alignsRight = header.map((_, column) => column === 2);
  const rest = blocks.length > MOST_BLOCKS ? `and ${plural(blocks.length - MOST_BLOCKS, "more block")}` : "";
  return {
    text: `${tableText({ header, alignsRight, rows: rowsWith("■") })}${rest && `\n${rest}`}`,
    html: String(html`${tableHtml({ header, alignsRight, rows: rowsWith(REPLICA) })}${rest}`),
  };
}
