import { basename, dirname, fileSystem, join } from "#platform";
import { SparkError } from "../values/errors.js";
import type { Move } from "./journal.js";
import { namesIn } from "./owners.js";
import { isPartitionFolder, parseFolderName, unescaped } from "./partition-names.js";
import { foldedName, isTaken } from "./places.js";

// How new partition folders join the ones that a table has.

function indistinctFolders(first: string, second: string): SparkError {
  return new SparkError(
    "CONFLICTING_PARTITION_VALUES",
    `This disk takes the folders ${first} and ${second} for the same one, so their rows would be mixed up. Nothing was ` +
      "written. Spell the values alike, as with lower(), or write to a disk that tells them apart.",
  );
}

/**
 * Checks that the disk gave each partition a folder of its own. `files` are the paths that tasks wrote below `staged`.
 */
export function requireDistinctFolders(staged: string, files: readonly string[]): void {
  const spellings = new Map<string, string>();
  const isListed = (folder: string): boolean => namesIn(join(staged, dirname(folder))).includes(basename(folder));
  const checked = new Set(["."]);
  for (const file of files) {
    for (let folder = dirname(file); !checked.has(folder); folder = dirname(folder)) {
      checked.add(folder);
      const key = join(dirname(folder), foldedName(basename(folder)));
      const other = spellings.get(key);
      if (other !== undefined && !(isListed(other) && isListed(folder))) throw indistinctFolders(other, folder);
      spellings.set(key, folder);
    }
  }
}

/**
 * A key that is equal for all spellings of one partition folder's name. Windows escapes more characters than other
 * systems do.
 */
function meaningOf(name: string): string {
  if (!isPartitionFolder(name)) return name;
  const { column, raw } = parseFolderName(name);
  return JSON.stringify([column.toLowerCase(), unescaped(raw)]);
}

/**
 * The moves that add a staged folder's files to an existing one. With `nextAside`, which names a place for old files, a
 * partition's new files replace its old ones.
 */
export function mergingMoves(staged: string, target: string, nextAside?: () => string): Move[] {
  const existing = new Map<string, string[]>();
  for (const name of namesIn(target)) existing.set(meaningOf(name), [...(existing.get(meaningOf(name)) ?? []), name]);

  return fileSystem.list(staged).flatMap((stagedName): Move[] => {
    const from = join(staged, stagedName);
    const to = join(target, stagedName);
    const olds = (existing.get(meaningOf(stagedName)) ?? []).map((name) => join(target, name));
    if (olds.length === 0) {
      if (!isTaken(to)) return [[from, to]];
      const twin = namesIn(target).find((name) => foldedName(name) === foldedName(stagedName));
      throw indistinctFolders(twin ?? to, stagedName);
    }
    // Data files have new names, so this is a marker or an entry that the target has already.
    if (!fileSystem.status(from).isDirectory()) return [];
    const isInnermost = !fileSystem.list(from).some(isPartitionFolder);
    if (nextAside && isInnermost) return [...olds.map((old): Move => [old, nextAside()]), [from, olds[0]]];
    return mergingMoves(from, olds.includes(to) ? to : olds[0], nextAside);
  });
}
