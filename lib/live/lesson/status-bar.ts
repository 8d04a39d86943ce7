import type { DataProgress } from "../cells/protocol.js";
import { element } from "../page/elements.js";
import type { RunnerStatus } from "./lesson-runner.js";

/** The bar with "Run all", Stop and the status. From the first run on, it stays in sight. */
export class StatusBar {
  readonly runAllButton: HTMLButtonElement;
  readonly stopButton: HTMLButtonElement;
  private readonly text: HTMLElement;
  private readonly progressBar = element("progress", { hidden: true });
  /** assets/unfold.js opens a folded answer when the reader follows a link into it. */
  private readonly link = element("a", { hidden: true }, "Go to it");
  private status: RunnerStatus = { text: "", isBusy: false };
  private progress?: DataProgress;

  constructor(private readonly bar: HTMLElement) {
    this.runAllButton = bar.querySelector(".run") as HTMLButtonElement;
    this.stopButton = bar.querySelector(".stop") as HTMLButtonElement;
    this.text = bar.querySelector("[role=status]") as HTMLElement;
    bar.append(this.progressBar, this.link);
  }

  show(status: RunnerStatus): void {
    this.status = status;
    this.bar.classList.add("started");
    this.stopButton.disabled = false;
    this.render();
  }

  showProgress(progress: DataProgress | undefined): void {
    this.progress = progress;
    this.render();
  }

  /** Shows a warning under the bar, once. */
  warn(warning: string): void {
    const isShown = [...document.querySelectorAll(".lesson-warning")].some((each) => each.textContent === warning);
    if (!isShown) this.bar.after(element("p", { className: "lesson-warning", role: "alert" }, warning));
  }

  private render(): void {
    const { status, progress } = this;
    const text = progress?.text ?? status.text;
    // A screen reader says the status again whenever it is set.
    if (this.text.textContent !== text) this.text.textContent = text;
    this.bar.classList.toggle("busy", status.isBusy);
    this.progressBar.hidden = !progress;
    this.progressBar.value = progress?.fraction ?? 0;
    this.progressBar.setAttribute("aria-label", text);
    this.link.hidden = !status.failedCell;
    if (status.failedCell) this.link.href = `#cell-${status.failedCell}`;
  }
}
