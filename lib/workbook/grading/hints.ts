import { join } from "node:path";
import { WorkbookError } from "../errors.js";
import { readIfPresent, readState, writeAtomically } from "../files.js";
import { statePath } from "../root.js";
import { type Exercise, exerciseFile } from "./exercises.js";
import { chooseHint, type Hint, type ShownHint } from "./hint-choice.js";
import type { Place } from "./wording.js";

const PROGRESS_VERSION = 1;

interface Progress {
  version: number;
  /** How many hints of each exercise have been shown, by "topic/name". */
  hintsShown: Record<string, number>;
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

/** Gives the hint with the `wanted` number, or else the first that has not been shown, and records it as shown. */
export async function revealHint(
  root: string,
  exercise: Exercise,
  place: Place,
  wanted?: number | string,
): Promise<ShownHint> {
  const progress = await readProgress(root);
  const shown = Number(progress.hintsShown[keyOf(exercise)]) || 0;
  const hint = chooseHint(exercise, await readHints(root, exercise), { place, shown, wanted });
  await recordHintsShown(root, exercise, Math.max(shown, hint.number));
  return hint;
}

/** What `revealHint` gives someone who has seen no hint yet. It leaves no record. */
export async function previewHint(root: string, exercise: Exercise, place: Place, wanted?: number): Promise<ShownHint> {
  return chooseHint(exercise, await readHints(root, exercise), { place, shown: 0, wanted });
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
