import type { LiveOutput, Outcome } from "../cells/protocol.js";
import { button, element } from "../page/elements.js";
import { CellCode } from "./cell-code.js";
import { CellOutputs } from "./cell-outputs.js";
import type { CellEdit } from "./edits.js";
import type { RunnableCell } from "./lesson-runner.js";

/** What a cell needs of its lesson. */
export interface CellHost {
  run(cell: CellView): void;
  stop(): void;
  codeAbove(cell: CellView): string[];
  onChange(): void;
  onLoadFailure(error: unknown): void;
}

/** One code cell of a lesson's page, brought to life. site/live-lesson.ts writes its markup. */
export class CellView implements RunnableCell {
  private readonly source: CellCode;
  private readonly outputs: CellOutputs;
  private readonly runButton: HTMLButtonElement;
  private readonly state: HTMLElement;
  // A button changes its label and stays in the page, so that the keyboard's focus is not lost.
  private readonly resetButton = button("", () => this.resetOrUndo());
  private readonly compareButton = button("", () => this.toggleStored());
  private outdatedNote?: HTMLElement;
  private waiting?: { readonly reason: string; readonly canStop: boolean };

  constructor(
    readonly element: HTMLElement,
    readonly number: number,
    readonly edit: CellEdit,
    private readonly host: CellHost,
  ) {
    const part = <Part extends HTMLElement>(selector: string): Part => element.querySelector(selector) as Part;
    this.outputs = new CellOutputs(element, edit.original);
    this.source = new CellCode(part("pre.code"), {
      label: `Code of cell ${number}`,
      code: () => this.code,
      earlierCells: () => host.codeAbove(this),
      onChange: (code) => {
        edit.save(code);
        this.render();
        host.onChange();
      },
      onRun: () => host.run(this),
      onLoadFailure: host.onLoadFailure,
    });
    this.runButton = part(".run");
    this.runButton.onclick = ({ detail: clicks }) => {
      // The second click of a double click would stop what the first has started.
      if (clicks > 1) return;
      if (this.canStop) host.stop();
      else host.run(this);
    };
    part(".edit").onclick = () => void this.source.edit();
    this.state = part(".cell-state");
    this.state.before(this.resetButton);
    this.state.after(this.compareButton);
    edit.watch(() => this.refresh());
    this.refresh();
  }

  get code(): string {
    return this.edit.code;
  }

  private get canStop(): boolean {
    return this.outputs.isRunning || this.waiting?.canStop === true;
  }

  showWaiting(reason?: string): void {
    this.waiting = reason === undefined ? undefined : { reason, canStop: true };
    this.render();
  }

  showBlocked(reason: string): void {
    this.waiting = { reason, canStop: false };
    this.render();
  }

  showRunning(): (output: LiveOutput) => void {
    this.waiting = undefined;
    const show = this.outputs.start(this.code);
    this.render();
    return show;
  }

  showOutcome(outcome: Outcome): void {
    this.outputs.finish(outcome);
    this.render();
  }

  /** Goes back to the lesson's code and its stored outputs. */
  reset(): void {
    if (!this.canStop) {
      this.outputs.clear();
      this.waiting = undefined;
    }
    this.edit.reset();
    this.render();
  }

  private resetOrUndo(): void {
    if (this.edit.isEdited) this.reset();
    else this.edit.undoReset();
  }

  private toggleStored(): void {
    this.outputs.isComparing = !this.outputs.isComparing;
    this.render();
  }

  private refresh(): void {
    this.source.refresh();
    this.render();
    this.host.onChange();
  }

  private label(control: HTMLButtonElement, text: string): void {
    control.textContent = text;
    control.setAttribute("aria-label", `${text}, cell ${this.number}`);
  }

  private render(): void {
    const { edit, outputs } = this;
    const shown = outputs.render(this.code);
    this.state.textContent = outputs.isRunning ? shown : (this.waiting?.reason ?? shown);
    this.label(this.runButton, this.canStop ? "Stop" : "Run");
    this.runButton.classList.toggle("stops", this.canStop);
    this.label(this.resetButton, edit.isEdited ? "Reset" : "Undo reset");
    this.resetButton.hidden = !edit.isEdited && !edit.canUndoReset;
    this.label(this.compareButton, outputs.isComparing ? "Hide stored" : "Show stored");
    this.compareButton.hidden = !outputs.canCompare;
    this.renderOutdatedNote();
  }

  private renderOutdatedNote(): void {
    if (!this.edit.isOutdated) return this.outdatedNote?.remove();
    this.outdatedNote ??= element(
      "details",
      { className: "cell-note" },
      element("summary", {}, "The lesson has changed this cell since you edited it"),
      element("p", {}, "Below is your code. This is the lesson's, which Reset puts in its place:"),
      element("pre", { tabIndex: 0 }, this.edit.original),
      button("Keep mine", () => {
        this.edit.acceptOriginal();
        this.render();
        this.runButton.focus();
      }),
    );
    if (!this.outdatedNote.isConnected) this.element.prepend(this.outdatedNote);
  }
}
