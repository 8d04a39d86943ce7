import { joined, type CellOutput } from "../../workbook/notebooks/notebook.js";
import { isChart, renderOutput } from "../../workbook/site/outputs.js";
import type { LiveOutput } from "../cells/protocol.js";
import { element } from "../page/elements.js";
import { drawCharts } from "./charts.js";
import { pointLinksAtPages } from "./links.js";

/** Text that arrives in many small pieces is drawn no more often than this. */
const MILLISECONDS_BETWEEN_DRAWINGS = 50;

interface Stream {
  readonly name: string;
  readonly box: HTMLElement;
  text: string;
}

function draw(box: HTMLElement, output: CellOutput): void {
  // The library escapes every value that it writes into its HTML, and `renderOutput` escapes text.
  box.innerHTML = String(renderOutput(output));
  pointLinksAtPages(box);
  if (isChart(output)) void drawCharts(box);
}

/** Draws the outputs of a run as the site draws stored ones. */
export class OutputArea {
  readonly element = element("div", { className: "live-outputs" });
  /** The progress bar, which stays below the other outputs. */
  private readonly status = element("div", { className: "output", hidden: true });
  /** The printed text that the outputs end with, if they do. */
  private stream?: Stream;
  private readonly undrawn = new Set<Stream>();

  constructor() {
    this.element.append(this.status);
  }

  get isEmpty(): boolean {
    return this.element.childElementCount === 1;
  }

  add(output: LiveOutput): void {
    if (output.output_type === "status") return this.showStatus(output.data);
    if (output.output_type === "stream") return this.print(output.name, joined(output.text));
    this.stream = undefined;
    draw(this.newBox(output.output_type), output);
  }

  /** Draws what is still waiting, and removes a progress bar that a stopped run has left. */
  finish(): void {
    this.drawStreams();
    this.showStatus({});
  }

  private newBox(kind: string): HTMLElement {
    const box = element("div", { className: "output", tabIndex: 0 });
    box.dataset.kind = kind;
    this.status.before(box);
    return box;
  }

  private print(name: string, text: string): void {
    if (this.stream?.name !== name) this.stream = { name, box: this.newBox(name), text: "" };
    this.stream.text += text;
    if (this.undrawn.size === 0) setTimeout(() => this.drawStreams(), MILLISECONDS_BETWEEN_DRAWINGS);
    this.undrawn.add(this.stream);
  }

  private drawStreams(): void {
    for (const { name, box, text } of this.undrawn) draw(box, { output_type: "stream", name, text });
    this.undrawn.clear();
  }

  private showStatus(data: Record<string, unknown>): void {
    this.status.hidden = !data["text/html"] && !data["text/plain"];
    if (this.status.hidden) this.status.replaceChildren();
    else draw(this.status, { output_type: "display_data", data, metadata: {} });
  }
}
