// A reader's answers as files: a zip to unpack in a clone, and whatever the reader brings back.
import { strToU8, unzipSync, zipSync } from "fflate";
import type { Answer } from "./answer.js";

/** No answer is nearly this long, and a longer file would make the editor hang. */
const MOST_BYTES = 200_000;

/** A clone's zip may be this large, with its data. Reading one needs that much memory. */
const MOST_ZIP_BYTES = 500_000_000;

export function zipOf(answers: readonly Answer[]): Blob {
  const files = Object.fromEntries(answers.map(({ file, fileText }) => [file, strToU8(fileText)]));
  return new Blob([zipSync(files).slice()], { type: "application/zip" });
}

export interface Unpacked {
  /** The code that the files hold for each answer. */
  readonly codes: Map<Answer, string>;
  /** Why a file was passed over, a sentence for each. */
  readonly problems: string[];
}

/** Reads zip files, and single files of exercises. In a zip, the folder exercises/ may lie at any depth. */
export async function unpack(files: readonly File[], answers: readonly Answer[]): Promise<Unpacked> {
  const codes = new Map<Answer, string>();
  const problems: string[] = [];

  function isSmall(name: string, bytes: number, most = MOST_BYTES): boolean {
    if (bytes > most) problems.push(`${name} is too large to import.`);
    return bytes <= most;
  }

  function take(answer: Answer, name: string, bytes: Uint8Array): void {
    if (codes.has(answer)) return void problems.push(`${name} is a second file for ${answer.exercise.name}.`);
    try {
      codes.set(answer, answer.codeIn(new TextDecoder("utf-8", { fatal: true }).decode(bytes)));
    } catch {
      problems.push(`${name} is not text in UTF-8.`);
    }
  }

  function answerAt(path: string): Answer | undefined {
    const spelled = `/${path.replaceAll("\\", "/")}`;
    // A workbook's node_modules holds the package, with a starter in the place of each answer.
    if (spelled.includes("/node_modules/")) return undefined;
    return answers.find(({ file }) => spelled.endsWith(`/${file}`));
  }

  async function readZip(file: File): Promise<void> {
    const entries = unzipSync(new Uint8Array(await file.arrayBuffer()), {
      filter: ({ name, originalSize }) => answerAt(name) !== undefined && isSmall(name, originalSize),
    });
    if (Object.keys(entries).length === 0) problems.push(`${file.name} has no file such as ${answers[0].file}.`);
    for (const [path, bytes] of Object.entries(entries)) take(answerAt(path) as Answer, path, bytes);
  }

  async function read(file: File): Promise<void> {
    if (/\.zip$/i.test(file.name)) return isSmall(file.name, file.size, MOST_ZIP_BYTES) ? readZip(file) : undefined;
    const answer = answers.find(({ exercise }) => `${exercise.name}.ts` === file.name);
    if (!answer) problems.push(`${file.name} is neither a zip file nor named after an exercise.`);
    else if (isSmall(file.name, file.size)) take(answer, file.name, new Uint8Array(await file.arrayBuffer()));
  }

  for (const file of files) await read(file).catch(() => problems.push(`${file.name} is damaged, or cannot be read.`));
  return { codes, problems };
}
