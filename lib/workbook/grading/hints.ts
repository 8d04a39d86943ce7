import { join } from "node:path";
import { WorkbookError } from "../errors.js";
import { readIfPresent, readState, writeAtomically } from "../files.js";
import { statePath } from "../root.js";
import { type Exercise, exerciseFile } from "./exercises.js";

const PROGRESS_VERSION = 1;

interface Progress {
  version: number;
  /** How many hints of each exercise have been shown, by "topic/name". */
  hintsShown: Record<string, number>;
}

export interface Hint {
  heading: string;
  body: string;
}

/** The sections of a Markdown file that start with a "## " heading. */
function parseHints(markdown: string): Hint[] {
  const hints: Hint[] = [];
  let fenced = false;
  for (const line of markdown.split(/\r?\n/)) {
    if (/^\s*(```|~~~)/.test(line)) fenced = !fenced;
    if (!fenced && line.startsWith("## ")) hints.push({ heading: line.slice(3).trim(), body: "" });
    else if (hints.length > 0) hints[hints.length - 1].body += `${line}\n`;
  }
  return hints.map(({ heading, body }) => ({ heading, body: body.trim() }));
}

export async function readHints(root: string, exercise: Exercise): Promise<Hint[]> {
  return parseHints((await readIfPresent(join(root, exerciseFile(exercise, "exercises", ".hints.md")))) ?? "");
}

/** The text of the hint with this number, or of the one after the last that was shown. */
export async function revealHint(root: string, exercise: Exercise, wanted?: string): Promise<string> {
  const hints = await readHints(root, exercise);
  if (hints.length === 0) throw new WorkbookError(`${exercise.name} has no hints.`);

  const progress = await readProgress(root);
  const shown = Number(progress.hintsShown[keyOf(exercise)]) || 0;
  const number = wanted === undefined ? Math.min(shown + 1, hints.length) : Number(wanted);
  const hint = hints[number - 1];
  if (!hint) throw new WorkbookError(`${exercise.name} has hints 1 to ${hints.length}, and no hint "${wanted}".`);
  await recordHintsShown(root, exercise, Math.max(shown, number));

  const next =
    number < hints.length
      ? `For a stronger one: npm run grade -- ${exercise.name} --hint${shown > number ? ` ${number + 1}` : ""}`
      : `That was the last hint. The solution is in ${exerciseFile(exercise, "solutions")}.`;
  const heading = hint.heading.replace(/^(hint )?\d+(?:[.:]\s*|$)/i, ""); // The number is said once, here.
  return `${exercise.name}, hint ${number} of ${hints.length}${heading && `: ${heading}`}\n\n${hint.body}\n\n${next}`;
}

export async function recordHintsShown(root: string, exercise: Exercise, count: number): Promise<void> {
  const progress = await readProgress(root);
  progress.hintsShown[keyOf(exercise)] = count;
  await writeAtomically({ [progressPath(root)]: `${JSON.stringify(progress, null, 2)}\n` });
}

const keyOf = ({ topic, name }: Exercise): string => `${topic}/${name}`;
const progressPath = (root: string): string => statePath(root, "progress.json");

async function readProgress(root: string): Promise<Progress> {
  const { version = PROGRESS_VERSION, hintsShown } = await readState<Progress>(progressPath(root));
  if (version > PROGRESS_VERSION) {
    throw new WorkbookError(`${progressPath(root)} is from a newer Shufflebook. Update this one, or delete the file.`);
  }
  return { version: PROGRESS_VERSION, hintsShown: { ...hintsShown } };
}
