// Turns an exercise's page into a place to solve it.
import { GRADING_TIMEOUT_SECONDS } from "../../workbook/defaults.js";
import { hasPassed, type Result } from "../../workbook/grading/result.js";
import type { Note } from "../../workbook/grading/wording.js";
import { createEditor } from "../editor/index.js";
import { button, element } from "../page/elements.js";
import { openWork, type Work } from "../work/index.js";
import { backupList } from "./backup-list.js";
import { timeLimitIn } from "./grade-answers.js";
import { GradingPanel } from "./grading-panel.js";
import { showHintsInTurn } from "./hint-ladder.js";
import { TIME_LIMIT_KEY } from "./keys.js";
import { openAnswers } from "./open-answers.js";
import { showProgress } from "./progress.js";
import { transferControls } from "./transfer.js";

const TIME_LIMITS = [GRADING_TIMEOUT_SECONDS, 180, 600];

function timeLimitChoice(work: Work): HTMLElement {
  const options = TIME_LIMITS.map((seconds) => element("option", { value: String(seconds) }, `${seconds} s`));
  const choice = element("select", {}, ...options);
  function draw(): void {
    choice.value = String(timeLimitIn(work));
  }
  choice.addEventListener("change", () => {
    const { value } = choice;
    void work.update(TIME_LIMIT_KEY, () => value);
  });
  draw();
  work.watch(TIME_LIMIT_KEY, draw);
  return element("label", {}, "Time limit ", choice);
}

function nextSteps(result: Result): Note[] {
  return [[hasPassed(result) ? "Compare your code with the solution below." : "If you are stuck, take a hint below."]];
}

export async function makeExerciseLive(): Promise<void> {
  const place = document.querySelector("[data-exercise]") as HTMLElement;
  const [answers, work] = await Promise.all([openAnswers(), openWork()]);
  const answer = answers.find(({ file }) => file === place.dataset.exercise);
  if (!answer) throw new Error("this page is from an older site, so reload it");

  const panel = new GradingPanel({ label: "Grade", answers: () => [answer], nextSteps });
  const frame = element("div", { className: "exercise-editor" });
  const resetButton = button("Reset", () => {
    const hadWork = answer.isStarted;
    void answer.reset();
    panel.report.replaceChildren();
    panel.stop(hadWork ? "The starter is back. Your version is kept as a backup, below." : "This is the starter.");
  });
  panel.bar.append(resetButton, timeLimitChoice(work));
  place.replaceChildren(frame, panel.bar, panel.status, panel.report);

  const editor = createEditor({
    parent: frame,
    code: answer.code,
    language: "typescript",
    label: `Your answer to ${answer.exercise.name}`,
    path: answer.file,
    onChange(code) {
      answer.save(code);
      panel.markOutdated();
    },
    onRun: () => void panel.grade(),
  });
  answer.watch((code) => {
    editor.setCode(code);
    // A verdict on the code that has gone would be recorded as this code's.
    panel.stop("");
    panel.markOutdated();
  });

  showHintsInTurn(answer, work);
  showProgress(work);
  const backups = backupList(answer, work, () => editor.focus());
  document.querySelector("[data-your-work]")?.append(...transferControls(answers), backups);
}
