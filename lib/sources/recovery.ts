import { isDeepStrictEqual, writers } from "#platform";
import { cannotRecover, readJournal, undo, type StoredJournal } from "./journal.js";
import { Lock } from "./lock.js";
import { removeLeftover } from "./owners.js";
import { removeWithRetries } from "./retries.js";
import { isTaken, realPath, upToTable, withAncestors } from "./places.js";
import { workFileAt, workFilesOf, type WorkFile } from "./work-files.js";

// Nothing changes a target without its lock, and whoever gets the lock first undoes any commit that was left half done.
// So a journal is always undone on exactly the files that its writer left, and never on a later writer's.

/** A reader that cannot take the lock lists the files up to this many times, until two listings agree. */
const MOST_READ_ATTEMPTS = 5;
const UNLOCKED_COMMIT_PAUSE_MILLISECONDS = 5;

function whileLocked<T>(targets: readonly string[], action: (lock: Lock) => T): T {
  const lock = new Lock(targets);
  try {
    return action(lock);
  } finally {
    lock.release();
  }
}

/** Writers of version 1 took no lock, so a fresh journal of theirs may belong to a commit that is still going on. */
function mayBeRunning({ path, version }: StoredJournal, lock: Lock): boolean {
  const { owner } = workFileAt(path) as WorkFile;
  return version === 1 && owner !== writers.owner && !writers.hasEnded(owner) && !lock.isSilent(path);
}

/** Undoes or completes the commit that a journal belongs to, unless another thread gets there first. */
function settle({ path, journals }: StoredJournal): void {
  const targets = journals.map((journal) => (workFileAt(journal) as WorkFile).target);
  whileLocked(targets, (lock) => {
    const remaining = journals.flatMap((journal) => readJournal(journal) ?? []);
    if (remaining.some((journal) => mayBeRunning(journal, lock)))
      return writers.pause(UNLOCKED_COMMIT_PAUSE_MILLISECONDS);
    try {
      if (isTaken(journals[0])) undo(remaining, lock);
      else for (const journal of remaining) removeWithRetries(journal.path);
    } catch (error) {
      throw cannotRecover(path, error);
    }
  });
}

/** The staged and replaced files of ended processes, unless a journal still needs them. */
function leftoversAmong(files: readonly WorkFile[]): WorkFile[] {
  const journalled = new Set(files.filter(({ kind }) => kind === "journal").map(({ id }) => id));
  return files.filter(({ kind, id, owner }) => kind === "data" && !journalled.has(id) && writers.hasEnded(owner));
}

/**
 * Runs `action` while no other thread or process commits to the paths, and none has left a commit half done. Calls must
 * not nest.
 */
export function exclusively<T>(paths: readonly string[], action: (lock: Lock) => T): T {
  for (;;) {
    const targets = paths.map((path) => realPath(path));
    const outcome = whileLocked(targets, (lock) => {
      const files = workFilesOf(targets.flatMap(withAncestors));
      const journals = files.filter(({ kind }) => kind === "journal");
      const [abandoned] = journals.flatMap(({ path }) => readJournal(path) ?? []);
      if (abandoned) return { abandoned };
      // Work files of a folder above are not this lock's to remove.
      return { leftovers: leftoversAmong(workFilesOf(targets.flatMap(upToTable))), result: action(lock) };
    });
    if (outcome.abandoned) {
      settle(outcome.abandoned);
      continue;
    }
    // Removing a large table takes long, and nobody need wait for that.
    for (const { path } of outcome.leftovers) removeLeftover(path);
    return outcome.result;
  }
}

/** A live writer's staging folder is no reason to wait. */
const needsAttention = ({ kind, owner }: WorkFile): boolean => kind !== "data" || writers.hasEnded(owner);

function isSettled(paths: readonly string[]): boolean {
  return !workFilesOf(paths.flatMap((path) => upToTable(realPath(path)))).some(needsAttention);
}

/** The targets that these work files show to have a commit in progress, or one that was abandoned. */
export const unsettledTargets = (files: readonly WorkFile[]): string[] => [
  ...new Set(files.filter(needsAttention).map(({ target }) => target)),
];

/** Waits for the commits that these work files belong to, or sets right what their writers left. */
export function recover(files: readonly WorkFile[]): void {
  for (const target of unsettledTargets(files)) exclusively([target], () => undefined);
}

/**
 * Gives what `read` finds at the paths between commits, and never in the middle of one. Mostly this takes no lock, and
 * so writes nothing: if two readings agree and no commit was under way between them, they are the state at that moment.
 * `isUnchanged` may stand for the second reading, where something cheaper will do.
 */
export function readBetweenCommits<T>(
  paths: readonly string[],
  read: () => T,
  isUnchanged = (first: T): boolean => isDeepStrictEqual(first, read()),
): T {
  for (let attempt = 1; ; attempt++) {
    try {
      const first = read();
      if (isSettled(paths) && isUnchanged(first)) return first;
    } catch {
      // A commit may have taken the files away for a moment. A real fault happens again under the lock.
    }
    const { found, isExclusive } = exclusively(paths, (lock) => ({ found: read(), isExclusive: lock.isExclusive }));
    if (isExclusive || attempt === MOST_READ_ATTEMPTS) return found;
  }
}
