// A learner asks for help from a shell or from a cell, and every message answers in the form that works there.

export type Place = "shell" | "cell";

/** A line of a message. A card shows each `file`, a path from the root, as a link, and each `code` as code. */
export type Note = (string | { file: string } | { code: string })[];

function partText(part: Note[number]): string {
  if (typeof part === "string") return part;
  return "file" in part ? part.file : part.code;
}

export const noteText = (note: Note): string => note.map(partText).join("");

export const notesText = (notes: Note[]): string => notes.map(noteText).join("\n");

/** The things to ask of one exercise, by the name of the function for each, with its flag on the command line. */
const FLAGS = { grade: "", hint: "--hint", resetExercise: "--reset", showSolution: "--solution" };

export type Request = keyof typeof FLAGS;

/** A call of one of those functions, as a live lesson sends it to its page. */
export interface CellRequest {
  readonly request: Request;
  readonly name?: string;
  readonly number?: number;
}

/** What a request is called in an error. */
export function requestName(place: Place, request: Request): string {
  return place === "shell" ? FLAGS[request] : `${request}()`;
}

/** What to type for a request. Only a hint takes a number. */
export function howToAsk(place: Place, request: Request, name: string, number?: number): string {
  if (place === "shell") return ["npm run grade --", name, FLAGS[request], number].filter(Boolean).join(" ");
  const values = [name, number].filter(Boolean).map((value) => JSON.stringify(value));
  return `await ${request}(${values.join(", ")})`;
}

/** A cell has only the names that its notebook imported, so a message that offers a function offers its import too. */
export function importNotes(place: Place, requests: Request[]): Note[] {
  if (place === "shell") return [];
  return [["The import, if you need it: ", { code: `import { ${requests.join(", ")} } from "shufflebook"` }]];
}

export const REMOVE_THE_CALL: Note = [
  "Now delete the call to ",
  { code: "resetExercise" },
  " from this cell, or Run All Cells will reset your next attempt too.",
];
