// Keeps data/star and data/events in step with the tickets that they are derived from.
//
// Each folder holds a stamp, which says what tickets it was made from and lists its files. A folder is made as a hidden
// draft, stamp and all, and then renamed. So a generator that is killed leaves the old folder or none, and in either
// case the next start sees that there is work to do.
import { dirname, fileSystem, isDeepStrictEqual, join } from "#platform";
import { readState } from "../files.js";
import { progress, withProgress } from "../progress.js";
import { fromRoot } from "../root.js";
import { draftOf, removeAbandonedDrafts } from "./drafts.js";

export const DERIVED_DATA = ["star", "events"] as const;
export type DerivedName = (typeof DERIVED_DATA)[number];

/** Raise a version when its generator's output changes, so that existing workbooks regenerate. */
const GENERATORS = {
  star: { version: 1, title: "the star schema", load: async () => (await import("./star.js")).generateStar },
  events: { version: 1, title: "nested events", load: async () => (await import("./events.js")).generateEvents },
};

// Readers skip names that start with an underscore or a dot, as Spark does.
const STAMP_NAME = "_generated.json";
const HIDDEN_PATH = /(^|\/)[._]/;

/** The size of each file, by its path within the folder. */
type Sizes = Record<string, number>;

interface Stamp {
  version: number;
  /** A copy of the tickets' own stamp. */
  tickets: object;
  bytes: Sizes;
}

interface Tickets {
  folder: string;
  stamp: object;
}

/** The derived folders that a text, such as a lesson, names. */
export function derivedDataIn(text: string): DerivedName[] {
  return DERIVED_DATA.filter((name) => text.includes(`data/${name}`));
}

/** Generates data/NAME unless it is complete, and was made from these tickets. */
export async function ensureDerived(root: string, name: DerivedName, tickets: Tickets): Promise<void> {
  const { version, title, load } = GENERATORS[name];
  const folder = join(root, "data", name);
  removeAbandonedDrafts(dirname(folder));
  const stamp = await readState<Stamp>(join(folder, STAMP_NAME));
  const isCurrent = stamp.version === version && isDeepStrictEqual(stamp.tickets, tickets.stamp);
  if (isCurrent && isDeepStrictEqual(visible(sizesIn(folder)), visible(stamp.bytes ?? {}))) return;

  const generate = await load();
  const draft = draftOf(folder);
  try {
    fileSystem.makeFolders(draft);
    // The .gitignore of a workbook that is older than this folder does not list it.
    fileSystem.write(join(draft, ".gitignore"), "*\n");
    await withProgress(`Generating ${title} in data/${name}`, () =>
      generate({ tickets: tickets.folder, directory: draft }),
    );
    const newStamp: Stamp = { version, tickets: tickets.stamp, bytes: sizesIn(draft) };
    fileSystem.write(join(draft, STAMP_NAME), `${JSON.stringify(newStamp)}\n`);
    await replace(root, folder, draft);
  } finally {
    fileSystem.removeTree(draft);
  }
}

function sizesIn(folder: string): Sizes {
  if (!fileSystem.statusIfAny(folder)?.isDirectory()) return {};
  const sizes: Sizes = {};
  for (const path of fileSystem.listTree(folder)) {
    // A link that leads nowhere has no status.
    const status = fileSystem.statusIfAny(join(folder, path));
    if (path !== STAMP_NAME && !status?.isDirectory()) sizes[fromRoot(folder, join(folder, path))] = status?.size ?? 0;
  }
  return sizes;
}

function visible(sizes: Sizes): Sizes {
  return Object.fromEntries(Object.entries(sizes).filter(([path]) => !HIDDEN_PATH.test(path)));
}

/** Whether anything at this path was not put there by the generator, and so may be the learner's own. */
async function holdsUnknownFiles(folder: string): Promise<boolean> {
  if (!fileSystem.hasEntry(folder)) return false;
  if (!fileSystem.statusIfAny(folder)?.isDirectory()) return true;
  const { bytes } = await readState<Stamp>(join(folder, STAMP_NAME));
  return Object.entries(sizesIn(folder)).some(([path, size]) => size !== bytes?.[path]);
}

function freeBackupPath(folder: string): string {
  for (let number = 1; ; number++) {
    const path = `${folder}.${number}.bak`;
    if (!fileSystem.hasEntry(path)) return path;
  }
}

async function replace(root: string, folder: string, draft: string): Promise<void> {
  const discarded = draftOf(folder);
  if (await holdsUnknownFiles(folder)) {
    const backup = freeBackupPath(folder);
    fileSystem.rename(folder, backup);
    progress(`${fromRoot(root, folder)} is not as it was generated. Keeping it as ${fromRoot(root, backup)}`);
  } else if (fileSystem.hasEntry(folder)) {
    fileSystem.rename(folder, discarded);
  }
  fileSystem.rename(draft, folder);
  fileSystem.removeTree(discarded);
}
