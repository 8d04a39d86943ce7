import { WorkbookError } from "../errors.js";
import { type Exercise, exerciseFile } from "./exercise.js";
import { howToAsk, importNotes, type Note, notesText, type Place } from "./wording.js";

export interface Hint {
  heading: string;
  body: string;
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

interface HintRequest {
  place: Place;
  /** How many hints the learner has seen. */
  shown: number;
  wanted: number | string | undefined;
}

/** The hint with the wanted number, or else the first that has not been shown. */
export function chooseHint(exercise: Exercise, hints: Hint[], { place, shown, wanted }: HintRequest): ShownHint {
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
