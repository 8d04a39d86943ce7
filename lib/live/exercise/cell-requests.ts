// What `grade`, `hint`, `showSolution` and `resetExercise` do in a live lesson. They work on the same stored answers as
// the exercises' own pages, and every file that they name links to its page.
import { html, trustedHtml, type Html } from "../../insight/display/html.js";
import { card, hintCard, notesHtml } from "../../workbook/grading/card.js";
import { chooseExercises, chooseOneExercise } from "../../workbook/grading/exercise.js";
import { chooseHint, hintText } from "../../workbook/grading/hint-choice.js";
import { progressHtml, reportHtml } from "../../workbook/grading/html-report.js";
import { nextStepsInCell } from "../../workbook/grading/next-steps.js";
import { PLAIN, progressText, reportText } from "../../workbook/grading/text-report.js";
import { notesText, noteText, REMOVE_THE_CALL, type CellRequest, type Note } from "../../workbook/grading/wording.js";
import type { MimeBundle } from "../../platform/contract.js";
import type { AskingCell } from "../cells/page-services.js";
import { fetchDetails, fetchExercises, pageOf } from "../grading/course.js";
import { element } from "../page/elements.js";
import { openWork } from "../work/index.js";
import { Answer } from "./answer.js";
import { gradeAnswers } from "./grade-answers.js";

const bundle = (text: string, markup: Html | string): MimeBundle => ({
  "text/plain": text,
  "text/html": String(markup),
});

/** A part of an exercise's page, with links that work from any other page. */
function fromPage({ file }: Answer, markup: string): Html {
  const template = element("template", { innerHTML: markup });
  for (const link of template.content.querySelectorAll("a"))
    link.href = new URL(link.getAttribute("href") ?? "", pageOf(file)).href;
  return trustedHtml(template.innerHTML);
}

async function grade(answers: Answer[], cell: AskingCell): Promise<MimeBundle> {
  const total = answers.length;
  try {
    const results = await gradeAnswers(answers, cell.signal, (soFar) =>
      cell.status(bundle(progressText(soFar.length, total, PLAIN), progressHtml(soFar, total))),
    );
    return bundle(reportText(results, "cell", PLAIN), reportHtml(pageOf, results, nextStepsInCell));
  } finally {
    cell.status({});
  }
}

async function hint(answer: Answer, wanted: number | undefined): Promise<MimeBundle> {
  const { hints } = await fetchDetails(answer.exercise);
  const shown = chooseHint(answer.exercise, hints, { place: "cell", shown: answer.hintsShown, wanted });
  await answer.showHints(shown.number);
  return bundle(hintText(shown), hintCard(pageOf, shown, fromPage(answer, hints[shown.number - 1].html)));
}

async function showSolution(answer: Answer): Promise<MimeBundle> {
  const { solution } = await fetchDetails(answer.exercise);
  const heading: Note = ["A solution to ", { file: answer.file }, ":"];
  const content = html`${notesHtml(pageOf, [heading])}${fromPage(answer, solution.html)}`;
  return bundle(`${noteText(heading)}\n\n${solution.code}`, card("help", content));
}

async function resetExercise(answer: Answer): Promise<MimeBundle> {
  const { file } = answer;
  const done: Note = answer.isStarted
    ? ["Restored ", { file }, ". Your version is kept as a backup on that page."]
    : [{ file }, " is already the starter."];
  await answer.reset();
  const notes = [done, REMOVE_THE_CALL];
  return bundle(notesText(notes), card("help", notesHtml(pageOf, notes)));
}

export async function answerRequest({ request, name, number }: CellRequest, cell: AskingCell): Promise<void> {
  const [exercises, work] = await Promise.all([fetchExercises(), openWork()]);
  cell.signal.throwIfAborted();
  if (request === "grade") {
    const answers = chooseExercises(exercises, name).map((exercise) => new Answer(exercise, work));
    return cell.display(await grade(answers, cell));
  }
  const answer = new Answer(chooseOneExercise(exercises, name, "cell", request), work);
  cell.display(await { hint, showSolution, resetExercise }[request](answer, number));
}
