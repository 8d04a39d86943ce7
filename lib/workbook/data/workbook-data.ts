import { statSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_ROWS, DEFAULT_SEED } from "../defaults.js";
import { backUp, readState, removeAbandoned, writeAtomically } from "../files.js";
import { progress, withProgress } from "../progress.js";
import { fromRoot, statePath } from "../root.js";
import { DERIVED_DATA, type DerivedName, ensureDerived } from "./derived-folders.js";
import { removeAbandonedDrafts } from "./drafts.js";
import { checkSize, YEARS } from "./size.js";

/** Raise this when the generator's output changes, so that existing workbooks regenerate. */
const DATA_VERSION = 1;

/** The record of how data/parking was made, which is kept beside the data. */
interface Stamp {
  version: number;
  rows?: number;
  seed?: number;
  /** The folder of the city's own files, if the tickets are real. */
  from?: string;
  /** Each file's size, to notice one that was cut short or replaced. */
  bytes: Record<string, number | undefined>;
  /** When real tickets were copied. The city's files can change, so the other fields do not settle their content. */
  copiedAt?: string;
}

const FILES = YEARS.map((year) => `${year}.csv`);
const folderOf = (root: string): string => join(root, "data", "parking");
// Readers skip names that start with an underscore, as Spark does.
const stampPath = (root: string): string => join(folderOf(root), "_generated.json");
const sizeOf = (root: string, file: string): number | undefined =>
  statSync(join(folderOf(root), file), { throwIfNoEntry: false })?.size;

/** Makes whatever is missing or out of date: the tickets, and then the `derived` folders, which are made from them. */
export async function ensureData(root: string, derived: readonly DerivedName[] = DERIVED_DATA): Promise<void> {
  await ensureTickets(root);
  const tickets = { folder: folderOf(root), stamp: await readState<Stamp>(stampPath(root)) };
  for (const name of derived) await ensureDerived(root, name, tickets);
}

/** Generates data/parking unless it is complete and current. A size or seed that the learner chose is kept. */
async function ensureTickets(root: string): Promise<void> {
  removeAbandonedDrafts(folderOf(root));
  const { version, rows = DEFAULT_ROWS, seed = DEFAULT_SEED, from, bytes } = await readState<Stamp>(stampPath(root));
  const complete = FILES.every((file) => bytes?.[file] !== undefined && bytes[file] === sizeOf(root, file));
  if (complete && version === DATA_VERSION) await removeAbandoned(folderOf(root));
  else if (from) await useRealData(root, from, rows);
  else await regenerateData(root, { rows, seed });
}

/** Replaces the tickets alone. The next `ensureData` brings the derived folders into line with them. */
export async function regenerateData(root: string, { rows, seed }: { rows: number; seed: number }): Promise<void> {
  checkSize({ rows, seed });
  // The generator builds its tables of weights as it loads, which most starts can do without.
  const { generateTickets } = await import("./tickets.js");
  await keepUnknownFiles(root);
  const title = `Generating ${rows.toLocaleString("en-US")} synthetic parking tickets in data/parking`;
  await withProgress(title, () => generateTickets({ directory: folderOf(root), rows, seed }));
  await writeStamp(root, { rows, seed });
}

/** Like `regenerateData`, from the city's own files. */
export async function useRealData(root: string, from: string, rows: number): Promise<void> {
  checkSize({ rows, seed: DEFAULT_SEED });
  const { importTickets } = await import("./real-tickets.js");
  await keepUnknownFiles(root);
  await withProgress(`Copying the lessons' columns from ${from} to data/parking`, () =>
    importTickets(from, rows, folderOf(root), statePath(root)),
  );
  await writeStamp(root, { from, rows, copiedAt: new Date().toISOString() });
}

async function writeStamp(root: string, origin: Omit<Stamp, "version" | "bytes">): Promise<void> {
  const bytes = Object.fromEntries(FILES.map((file) => [file, sizeOf(root, file)]));
  const stamp: Stamp = { version: DATA_VERSION, ...origin, bytes };
  await writeAtomically({ [stampPath(root)]: `${JSON.stringify(stamp)}\n` });
}

/** Backs up each data file that differs from what was generated, since it may be the learner's own. */
async function keepUnknownFiles(root: string): Promise<void> {
  const { bytes } = await readState<Stamp>(stampPath(root));
  for (const file of FILES) {
    const size = sizeOf(root, file);
    if (!size || size === bytes?.[file]) continue;
    const copy = await backUp(join(folderOf(root), file), (number) => join(folderOf(root), `_${file}.${number}.bak`));
    progress(`data/parking/${file} is not as it was generated. Keeping a copy as ${fromRoot(root, copy)}`);
  }
}
