import { display, html } from "../../insight/display/index.js";
import { isStoringOutputs } from "../notebooks/unattended.js";
import { findRoot } from "../root.js";
import { card, hintCard, notesHtml } from "./card.js";
import { exerciseFile, findOneExercise } from "./exercises.js";
import { hintText } from "./hint-choice.js";
import { previewHint, revealHint } from "./hints.js";
import { notebookLinks } from "./notebook-links.js";
import { commentedCodeHtml, markdownHtml } from "./rendering.js";
import { restoreStarter } from "./reset.js";
import { readSolution, solutionText } from "./solution.js";
import { type Note, notesText } from "./wording.js";

export async function hintInCell(name: string, number: number | undefined): Promise<void> {
  const root = findRoot();
  const exercise = findOneExercise(root, name, "cell", "hint");
  const getHint = isStoringOutputs() ? previewHint : revealHint;
  const hint = await getHint(root, exercise, "cell", number);
  const body = markdownHtml(root, hint.body, exerciseFile(exercise, "exercises", ".hints.md"));
  display({ text: hintText(hint), html: String(hintCard(notebookLinks(root), hint, body)) });
}

export async function resetInCell(name: string): Promise<void> {
  const root = findRoot();
  const exercise = findOneExercise(root, name, "cell", "resetExercise");
  const notes: Note[] = isStoringOutputs()
    ? [[{ file: exerciseFile(exercise) }, " was left alone: ", { code: "npm run lessons" }, " resets nothing."]]
    : await restoreStarter(root, exercise, "cell");
  display({ text: notesText(notes), html: String(card("help", notesHtml(notebookLinks(root), notes))) });
}

export async function solutionInCell(name: string): Promise<void> {
  const root = findRoot();
  const exercise = findOneExercise(root, name, "cell", "showSolution");
  const solution = await readSolution(root, exercise);
  const body = commentedCodeHtml(root, solution.code, exerciseFile(exercise, "solutions"));
  const content = html`${notesHtml(notebookLinks(root), [solution.heading])}${body}`;
  display({ text: solutionText(solution), html: String(card("help", content)) });
}
