import { progressHtml, reportHtml, type NextSteps } from "../../workbook/grading/html-report.js";
import { hasPassed, statusOf, type Result } from "../../workbook/grading/result.js";
import { pageOf } from "../grading/course.js";
import { button, element } from "../page/elements.js";
import type { Answer } from "./answer.js";
import { gradeAnswers } from "./grade-answers.js";

export interface PanelOptions {
  /** The label of the button that grades. */
  readonly label: string;
  readonly nextSteps: NextSteps;
  answers(): readonly Answer[];
}

function outcomeOf(results: Result[]): string {
  if (results.length === 1) return `Graded: ${statusOf(results[0])}.`;
  return `Graded: ${results.filter(hasPassed).length} of ${results.length} passed.`;
}

/** The buttons Grade and Stop, a line of status, and the report. */
export class GradingPanel {
  readonly bar = element("div", { className: "exercise-bar" });
  readonly status = element("p", { role: "status", className: "exercise-status" });
  readonly report = element("div", { className: "exercise-report" });
  private readonly gradeButton: HTMLButtonElement;
  private readonly stopButton = button("Stop", () => this.stop("Grading was stopped."));
  private running?: AbortController;

  constructor(private readonly options: PanelOptions) {
    this.gradeButton = button(options.label, () => void this.grade());
    this.gradeButton.className = "primary";
    this.stopButton.disabled = true;
    this.bar.append(this.gradeButton, this.stopButton);
  }

  /** Grades the code as it is now. A grading that is under way gives way. */
  async grade(): Promise<void> {
    const answers = this.options.answers();
    if (answers.length === 0) return this.stop("You have not changed any exercise yet.");
    this.running?.abort();
    const running = new AbortController();
    this.setRunning(running);
    this.status.textContent = "Grading…";
    this.report.classList.add("outdated");
    const graded = answers.map(({ code }) => code);
    try {
      const results = await gradeAnswers(answers, running.signal, (soFar) => {
        if (answers.length > 1 && !running.signal.aborted) this.show(progressHtml(soFar, answers.length));
      });
      running.signal.throwIfAborted();
      this.show(reportHtml(pageOf, results, this.options.nextSteps));
      this.stop(outcomeOf(results));
      if (answers.some(({ code }, index) => code !== graded[index])) this.markOutdated();
    } catch (error) {
      if (!running.signal.aborted) this.stop(`Nothing was graded. ${(error as Error).message}`);
    }
  }

  /** Ends any grading, and says why. */
  stop(message: string): void {
    this.running?.abort();
    this.setRunning(undefined);
    this.status.textContent = message;
  }

  /** Says that the code is no longer what the report is about. */
  markOutdated(): void {
    if (!this.report.hasChildNodes() || this.report.classList.contains("outdated")) return;
    this.report.classList.add("outdated");
    this.status.textContent = "The code has changed since this report.";
  }

  /** The report's template has escaped whatever came from the reader. */
  private show(html: string): void {
    this.report.classList.remove("outdated");
    this.report.innerHTML = html;
  }

  private setRunning(running: AbortController | undefined): void {
    this.running = running;
    // A button that is disabled would drop the keyboard's place in the page.
    if (!running && document.activeElement === this.stopButton) this.gradeButton.focus();
    this.stopButton.disabled = !running;
  }
}
