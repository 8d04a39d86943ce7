import { exerciseFile } from "../../workbook/grading/exercise.js";
import { GradingPanel } from "./grading-panel.js";
import { openAnswers } from "./open-answers.js";
import { transferControls } from "./transfer.js";

/** Adds to the list of exercises the buttons that grade, export and import all of the reader's answers. */
export async function addListControls(): Promise<void> {
  const answers = await openAnswers();
  const panel = new GradingPanel({
    label: "Grade my answers",
    answers: () => answers.filter(({ isStarted }) => isStarted),
    nextSteps: ({ exercise }) => [["Open ", { file: exerciseFile(exercise) }, "."]],
  });
  const controls = [...transferControls(answers), panel.bar, panel.status, panel.report];
  document.querySelector("[data-your-work]")?.append(...controls);
}
