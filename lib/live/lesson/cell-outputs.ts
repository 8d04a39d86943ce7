import type { LiveOutput, Outcome } from "../cells/protocol.js";
import { OutputArea } from "../outputs/output-area.js";
import { element } from "../page/elements.js";

interface LiveRun {
  readonly code: string;
  readonly area: OutputArea;
  readonly startedAt: number;
  ending?: { readonly outcome: Outcome; readonly seconds: number };
}

/** What is under a cell's code: the outputs that the lesson was stored with, or those of the reader's last run. */
export class CellOutputs {
  private readonly stored: HTMLElement;
  private run?: LiveRun;
  /** Whether the stored outputs are shown below the live ones, to compare. */
  isComparing = false;

  constructor(
    private readonly cell: HTMLElement,
    private readonly storedCode: string,
  ) {
    this.stored = cell.querySelector(".stored-outputs") ?? cell.appendChild(element("div"));
  }

  get isRunning(): boolean {
    return this.run !== undefined && !this.run.ending;
  }

  get canCompare(): boolean {
    return this.run !== undefined && this.stored.childElementCount > 0;
  }

  /** Clears the last outputs, and gives the function that shows new ones. */
  start(code: string): (output: LiveOutput) => void {
    const area = new OutputArea();
    // The new outputs get the room of the old until they are complete, so that the page does not jump twice.
    area.element.style.minHeight = `${(this.run?.area.element ?? this.stored).offsetHeight}px`;
    this.run?.area.element.remove();
    this.stored.before(area.element);
    this.run = { code, area, startedAt: performance.now() };
    return (output) => area.add(output);
  }

  finish(outcome: Outcome): void {
    if (!this.run) return;
    const { area, startedAt } = this.run;
    area.finish();
    area.element.style.minHeight = "";
    this.run.ending = { outcome, seconds: (performance.now() - startedAt) / 1000 };
  }

  /** Goes back to the stored outputs. */
  clear(): void {
    this.run?.area.element.remove();
    this.run = undefined;
    this.isComparing = false;
  }

  /** Brings the page up to date for a cell that now has this code, and gives the words that say what it shows. */
  render(code: string): string {
    const { run, stored } = this;
    const isStale = code !== (run?.code ?? this.storedCode);
    stored.hidden = run !== undefined && !this.isComparing;
    this.cell.dataset.state = run ? (run.ending?.outcome ?? "running") : "stored";
    if (!run) {
      if (stored.childElementCount === 0) return isStale ? "Edited" : "";
      return isStale ? "Stored output, from before your edit" : "Stored output";
    }
    if (!run.ending) return "Running";
    const { outcome, seconds } = run.ending;
    if (outcome === "stopped") return "Stopped";
    const what = outcome !== "ran" ? "Failed" : run.area.isEmpty ? "Ran" : "Live output";
    return isStale ? `${what}, before the code changed` : `${what} · ${seconds.toFixed(1)} s`;
  }
}
