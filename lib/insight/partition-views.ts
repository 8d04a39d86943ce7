import { barChart, html, PALETTE, type Html, type Output } from "./display/index.js";
import { formatCount, plural } from "./units.js";

export function partitionSizesOutput(title: string, sizes: readonly number[]): Output {
  const empty = sizes.filter((size) => size === 0).length;
  return barChart({
    title: `${title}: ${plural(sizes.length, "partition")}${empty > 0 ? `, ${formatCount(empty)} empty` : ""}`,
    valueAxis: "rows",
    categoryAxis: "partition",
    orientation: "vertical",
    bars: sizes.map((value, partition) => ({ label: String(partition), value })),
  });
}

/** One row, drawn as a small coloured label. */
export interface Chip {
  readonly text: string;
  /** Chips of one group share a colour. */
  readonly group: number;
}

/** The rows of each partition of one DataFrame, in order. */
export interface Layout {
  readonly label: string;
  readonly partitions: readonly (readonly Chip[])[];
}

const CHIP = "display:inline-block;margin:2px;padding:1px 6px;border-radius:4px;font-family:monospace";
const BOX =
  "display:inline-block;vertical-align:top;margin:0 8px 8px 0;padding:4px 6px;border:1px solid gray;border-radius:6px";

function chipHtml({ text, group }: Chip): Html {
  const colour = PALETTE[group % PALETTE.length];
  const tint = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)).join(",");
  return html`<span style="${CHIP};border:2px solid ${colour};background-color:rgba(${tint},0.3)">${text}</span>`;
}

/** Shorter runs of empty partitions are drawn one by one. */
const LEAST_EMPTY_RUN = 4;

interface PartitionBox {
  readonly first: number;
  readonly count: number;
  readonly chips: readonly Chip[];
}

function boxesOf(partitions: Layout["partitions"]): PartitionBox[] {
  const boxes: PartitionBox[] = [];
  let first = 0;
  while (first < partitions.length) {
    let emptyRun = 0;
    while (partitions[first + emptyRun]?.length === 0) emptyRun++;
    const count = emptyRun >= LEAST_EMPTY_RUN ? emptyRun : 1;
    boxes.push({ first, count, chips: partitions[first] });
    first += count;
  }
  return boxes;
}

function boxHtml({ first, count, chips }: PartitionBox): Html {
  const content =
    chips.length > 0
      ? chips.map(chipHtml)
      : html`<span style="${CHIP};border:2px solid transparent;opacity:0.75">empty</span>`;
  const label = count > 1 ? `partitions ${first}–${first + count - 1}` : `partition ${first}`;
  return html`<div style="${BOX}"><small>${label}</small><br>${content}</div>`;
}

const boxText = ({ count, chips }: PartitionBox): string =>
  count > 1 ? `(${count} empty)` : `[${chips.map(({ text }) => text).join(" ")}]`;

/** Draws small DataFrames row by row, with a box for each partition. */
export function layoutsOutput(layouts: readonly Layout[]): Output {
  const lines = layouts.map(({ label, partitions }) => `${label}\n  ${boxesOf(partitions).map(boxText).join(" ")}`);
  const blocks = layouts.map(
    ({ label, partitions }) =>
      html`<div style="margin:4px 0"><b>${label}</b></div><div>${boxesOf(partitions).map(boxHtml)}</div>`,
  );
  return { text: lines.join("\n"), html: String(html`${blocks}`) };
}
