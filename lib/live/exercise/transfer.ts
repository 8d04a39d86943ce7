// The buttons that export and import a reader's answers.
import { plural } from "../../insight/units.js";
import { button, element } from "../page/elements.js";
import type { Answer } from "./answer.js";

const FILE_NAME = "shufflebook-work.zip";

async function exportAnswers(answers: readonly Answer[]): Promise<string> {
  const started = answers.filter(({ isStarted }) => isStarted);
  if (started.length === 0) return "You have not changed any exercise yet, so there is nothing to export.";
  const { zipOf } = await import("./archive.js");
  element("a", { href: URL.createObjectURL(zipOf(started)), download: FILE_NAME }).click();
  return `Exported ${plural(started.length, "answer")} to ${FILE_NAME}.`;
}

async function importAnswers(files: readonly File[], answers: readonly Answer[]): Promise<string> {
  const { unpack } = await import("./archive.js");
  const { codes, problems } = await unpack(files, answers);
  // A clone has a file for every exercise, and one that was never begun there must not undo the work here.
  const changes = [...codes].filter(([answer, code]) => code !== answer.code && code !== answer.exercise.starter);
  const replaced = changes.filter(([answer]) => answer.isStarted).length;
  await Promise.all(changes.map(([answer, code]) => answer.import(code)));
  const unchanged = codes.size - changes.length;
  const notes = [
    `Imported ${plural(changes.length, "answer")}.`,
    replaced > 0 ? `${replaced} took the place of your work here, which is kept as a backup on its page.` : "",
    unchanged > 0 ? `${plural(unchanged, "file")} had only the starter, or what is here already.` : "",
  ];
  return [...notes.filter(Boolean), ...problems].join(" ");
}

export function transferControls(answers: readonly Answer[]): HTMLElement[] {
  const status = element("p", { role: "status", className: "exercise-status" });
  async function report(outcome: Promise<string>): Promise<void> {
    status.textContent = await outcome.catch((error: Error) => `That failed: ${error.message}`);
  }

  const chooser = element("input", { type: "file", accept: ".zip,.ts", multiple: true, hidden: true });
  chooser.addEventListener("change", () => {
    const files = [...(chooser.files ?? [])];
    // Choosing the same file again is then a change too.
    chooser.value = "";
    if (files.length > 0) void report(importAnswers(files, answers));
  });
  const exportButton = button("Export", () => void report(exportAnswers(answers)));
  const importButton = button("Import", () => chooser.click());
  return [element("div", { className: "exercise-bar" }, exportButton, importButton, chooser), status];
}
