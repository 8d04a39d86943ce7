import { basename, dirname, fileSystem, join, relative, resolve } from "#platform";
import { messageOf, SparkError, warn } from "../values/errors.js";
import type { Lock } from "./lock.js";
import { removeLeftover } from "./owners.js";
import { codeOf, removeWithRetries, renameWithRetries } from "./retries.js";
import { isTaken } from "./places.js";
import { workFileAt } from "./work-files.js";

// A commit may take several renames. It first lists them in a journal beside its target, and has happened only once
// that is gone again. Whoever finds the journal of a process that died undoes the renames, and has the old table back
// whole.
//
// A commit that changes two places, such as a table's files and its entry in the warehouse, has a journal in each,
// since a journal may only move what is below its own folder. The first journal decides for all: it is written first,
// it is the first to go when the commit succeeds, and the last to go when it is undone.

export type Move = readonly [from: string, to: string];

export interface Journal {
  readonly path: string;
  readonly moves: readonly Move[];
}

export interface StoredJournal extends Journal {
  readonly version: number;
  /** The paths of all the journals of its commit, the deciding one first. */
  readonly journals: readonly string[];
}

const FORMAT_VERSION = 2;

function write({ path, moves }: Journal, all: readonly Journal[]): void {
  const fromHere = (other: string): string => relative(dirname(path), other);
  const stored = {
    version: FORMAT_VERSION,
    moves: moves.map((move) => move.map(fromHere)),
    journals: all.map((journal) => fromHere(journal.path)),
  };
  fileSystem.write(path, `${JSON.stringify(stored)}\n`);
}

function parse(path: string, text: string): StoredJournal {
  // A journal with no line end was cut short, so nothing had been moved yet.
  if (!text.endsWith("\n")) return { path, version: FORMAT_VERSION, moves: [], journals: [path] };
  const { version, moves, journals = [basename(path)] } = JSON.parse(text) as Omit<StoredJournal, "path">;
  if (version > FORMAT_VERSION)
    throw new SparkError(
      "CANNOT_RECOVER_COMMIT",
      `${path} lists an unfinished write by a later Shufflebook, in format version ${version}. Upgrade this one.`,
    );
  const folder = dirname(path);
  const all = journals.map((journal) => resolve(folder, journal));
  if (!(version >= 1) || !all.includes(path) || all.some((journal) => workFileAt(journal)?.kind !== "journal"))
    throw new Error("it has been altered");
  if (moves.flat().some((end) => end.split(/[/\\]/).includes(".."))) throw new Error("it leads out of its folder");
  return { path, version, journals: all, moves: moves.map(([from, to]) => [join(folder, from), join(folder, to)]) };
}

/**
 * Reads a journal, or gives undefined if it is gone. A journal that cannot be trusted is left alone, with a warning.
 */
export function readJournal(path: string): StoredJournal | undefined {
  try {
    return parse(path, fileSystem.readText(path));
  } catch (error) {
    if (error instanceof SparkError) throw error;
    if (codeOf(error) === "") warn(`The unfinished write that ${path} lists is not undone: ${messageOf(error)}.`);
    else if (codeOf(error) !== "ENOENT") throw cannotRecover(path, error);
    return undefined;
  }
}

export function cannotRecover(journal: string, error: unknown): SparkError {
  if (error instanceof SparkError) return error;
  return new SparkError(
    "CANNOT_RECOVER_COMMIT",
    `${journal} lists an unfinished write, which cannot be undone: ${messageOf(error)}. ` +
      "Nothing is lost. Put that right, or open the path once as a user who may write there.",
  );
}

/**
 * Keeps old data that cannot be moved back, because another program has filled or removed its place. The data gets a
 * name that no clean-up touches.
 */
function rescue([from, aside]: Move): void {
  const kept = join(dirname(aside), `_recovered-${workFileAt(aside)?.id}${/-\d+$/.exec(aside)?.[0]}`);
  renameWithRetries(aside, kept);
  warn(`A write to ${from} was cut short, and something else has written there since. The old files are in ${kept}.`);
}

function undoMove([from, to]: Move): void {
  if (!isTaken(to)) return;
  if (!isTaken(from) && fileSystem.exists(dirname(from))) renameWithRetries(to, from);
  else if (workFileAt(to)) rescue([from, to]);
}

/**
 * Reverses the journals' moves, last first. Undoing can be repeated from any point, so it is safe for this too to be
 * cut short.
 */
export function undo(journals: readonly Journal[], lock: Lock): void {
  for (const { path, moves } of journals.toReversed()) {
    for (const move of moves.toReversed()) {
      lock.renew();
      undoMove(move);
    }
    removeWithRetries(path);
  }
}

/** Makes all the moves or none. */
export function moveAll(journals: readonly Journal[], lock: Lock): void {
  const moves = journals.flatMap((journal) => journal.moves);
  lock.renew();
  if (moves.length === 1) return renameWithRetries(...moves[0]);
  try {
    for (const journal of journals) write(journal, journals);
    for (const move of moves) {
      lock.renew();
      renameWithRetries(...move);
    }
    lock.renew();
    removeWithRetries(journals[0].path);
  } catch (error) {
    try {
      undo(journals, lock);
    } catch {
      // The journal stays, and the next read or write undoes it. The first error is the one that explains.
    }
    throw error;
  }
  for (const { path } of journals.slice(1)) removeLeftover(path);
}
