// Brings a lesson's page to life. The editor, the compiler and the engine are loaded only when the reader asks for them.
import { messageOf } from "../../values/errors.js";
import { CellSession } from "../cells/session.js";
import { button, element } from "../page/elements.js";
import type { Work } from "../work/index.js";
import { CellView, type CellHost } from "./cell-view.js";
import { editedNotebook } from "./edited-notebook.js";
import { CellEdit } from "./edits.js";
import { leftoverEdits } from "./leftover-edits.js";
import { LessonRunner } from "./lesson-runner.js";
import { StatusBar } from "./status-bar.js";

const MILLISECONDS_FOR_A_DOWNLOAD = 60_000;

function saveFile(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), MILLISECONDS_FOR_A_DOWNLOAD);
}

export class LessonPage implements CellHost {
  /** The notebook's path from the workbook's root. */
  private readonly path: string;
  private readonly statusBar: StatusBar;
  private readonly cells: CellView[] = [];
  private readonly session: CellSession;
  private readonly runner: LessonRunner;
  private readonly resetButton = button("Reset lesson", () => void this.resetOrUndo());
  /** The edits that "Reset lesson" has set aside. */
  private setAside: CellEdit[] = [];

  constructor(
    bar: HTMLElement,
    private readonly work: Work,
  ) {
    this.path = bar.dataset.lesson as string;
    this.statusBar = new StatusBar(bar);
    this.session = new CellSession({
      onProgress: (progress) => this.statusBar.showProgress(progress),
      onWarning: (warning) => this.statusBar.warn(warning),
      onEnd: () => this.runner.forgetRuns(),
    });
    this.runner = new LessonRunner(this.cells, this.session, (status) => this.statusBar.show(status));
    this.statusBar.runAllButton.onclick = () => void this.runner.request("all");
    this.statusBar.stopButton.onclick = () => this.stop();

    const ids: string[] = [];
    for (const cell of document.querySelectorAll<HTMLElement>("[data-cell]")) {
      const id = cell.dataset.cell as string;
      ids.push(id);
      const edit = new CellEdit(work, this.path, id, cell.querySelector("pre.code")?.textContent ?? "");
      this.cells.push(new CellView(cell, ids.length, edit, this));
    }
    this.onChange();

    const actions = document.querySelector(".lesson-actions") as HTMLElement;
    actions.append(this.resetButton);
    actions.querySelector("button")?.addEventListener("click", () => void this.download());
    const leftovers = leftoverEdits(work, this.path, ids);
    if (leftovers) actions.after(leftovers);
    // The buttons are in the page from the start, so that nothing moves, and work from now on.
    for (const control of document.querySelectorAll<HTMLButtonElement>("button[data-waits]")) control.disabled = false;
  }

  run(cell: CellView): void {
    void this.runner.request(cell);
  }

  stop(): void {
    void this.runner.stop();
  }

  codeAbove(cell: CellView): string[] {
    return this.cells.slice(0, cell.number - 1).map(({ code }) => code);
  }

  onChange(): void {
    const hasEdits = this.edits().length > 0;
    this.resetButton.hidden = !hasEdits && !this.setAside.some((edit) => edit.canUndoReset);
    this.resetButton.textContent = hasEdits ? "Reset lesson" : "Undo reset";
  }

  readonly onLoadFailure = (error: unknown): void => {
    this.statusBar.show({ text: `The editor could not be loaded: ${messageOf(error)}`, isBusy: false });
  };

  private edits(): CellEdit[] {
    return this.cells.map(({ edit }) => edit).filter(({ isEdited }) => isEdited);
  }

  private async resetOrUndo(): Promise<void> {
    if (this.edits().length === 0) {
      for (const edit of this.setAside) edit.undoReset();
      return this.statusBar.show({ text: "Your edits are back", isBusy: false });
    }
    // The edited cells may have changed any setting or file, so the lesson starts afresh.
    this.session.end();
    await this.runner.stop();
    this.setAside = this.edits();
    for (const cell of this.cells) cell.reset();
    this.statusBar.show({ text: "Every cell is reset", isBusy: false });
  }

  private async download(): Promise<void> {
    try {
      saveFile(this.path.slice(this.path.lastIndexOf("/") + 1), await editedNotebook(this.path, this.work));
    } catch (error) {
      this.statusBar.warn(`The notebook could not be downloaded: ${messageOf(error)}.`);
    }
  }
}
