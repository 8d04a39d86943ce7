import { join } from "node:path";
import { WorkbookError } from "../errors.js";
import { readIfPresent, readState, writeAtomically } from "../files.js";
import { statePath } from "../root.js";
import { type Exercise, exerciseFile } from "./exercises.js";
import { howToAsk, importNotes, type Note, notesText, type Place } from "./wording.js";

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

/** A hint as a learner sees it. */
export interface ShownHint {
  number: number;
  title: string;
  /** The hint's text, in Markdown. */
  body: string;
  /** What to do if the hint is not enough. */
  next: Note[];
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

interface HintRequest {
  place: Place;
  /** How many hints the learner has seen. */
  shown: number;
  wanted: number | string | undefined;
}

function chooseHint(exercise: Exercise, hints: Hint[], { place, shown, wanted }: HintRequest): ShownHint {
  const { name } = exercise;
  if (hints.length === 0) throw new WorkbookError(`${name} has no hints.`);
  const number = wanted === undefined ? Math.min(shown + 1, hints.length) : Number(wanted);
  const hint = hints[number - 1];
  if (!hint) throw new WorkbookError(`${name} has hints 1 to ${hints.length}, and no hint "${wanted}".`);

  // Asking with no number would skip the hints that have been seen.
  const stronger = howToAsk(place, "hint", name, shown > number ? number + 1 : undefined);
  const solution = howToAsk(place, "showSolution", name);
  const ifStuck: Note[] =
    number < hints.length
      ? [["For a stronger one: ", { code: stronger }]]
      : [["That was the last hint. For the solution: ", { code: solution }], ...importNotes(place, ["showSolution"])];

  // The title has the hint's number already, so a number in the heading is dropped.
  const heading = hint.heading.replace(/^(hint )?\d+(?:[.:]\s*|$)/i, "");
  return {
    number,
    title: `${name}, hint ${number} of ${hints.length}${heading && `: ${heading}`}`,
    body: hint.body,
    next: [["Try it in ", { file: exerciseFile(exercise) }, "."], ...ifStuck],
  };
}

export const hintText = ({ title, body, next }: ShownHint): string => `${title}\n\n${body}\n\n${notesText(next)}`;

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
