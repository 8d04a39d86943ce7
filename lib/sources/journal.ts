import { randomUUID } from "node:crypto";
import {
  existsSync,
  lstatSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { hasEnded, namesIn, OWNER, OWNER_PATTERN, removeLeftover } from "./owners.js";
import { isPartitionFolder } from "./partition-paths.js";

// A commit may take several renames. It first lists them in a journal beside its target, and has happened only once that is
// gone again. Whoever finds the journal of a process that died undoes the renames, and has the old table back whole.

export type Move = readonly [from: string, to: string];

const JOURNAL = ".journal";
const FORMAT_VERSION = 1;
const STAGED_NAME = new RegExp(String.raw`^(\..*-(${OWNER_PATTERN})-[\da-f-]{36})(-previous-\d+|\.journal)?$`);
/** Renames take far less. An older journal is abandoned, even if its owner cannot be seen to have ended. */
const LONGEST_COMMIT_MILLISECONDS = 30_000;
const PAUSE = new Int32Array(new SharedArrayBuffer(4));

const prefixOf = (target: string): string => `.${basename(target).slice(0, 40)}-`;

/** A hidden name beside the target, so that each move is a rename within one file system. */
export const stagingFor = (target: string, id: string = randomUUID()): string =>
  join(dirname(target), `${prefixOf(target)}${OWNER}-${id}`);

export const isCommitting = (staging: string): boolean => existsSync(staging + JOURNAL);

/** It can be repeated from any point, so it too may be cut short. */
function undo(journal: string, moves: readonly Move[]): void {
  for (const [from, to] of moves.toReversed()) if (existsSync(to) && !existsSync(from)) renameSync(to, from);
  rmSync(journal, { force: true });
}

/** Makes all the moves or none. */
export function moveAll(staging: string, moves: readonly Move[]): void {
  const journal = staging + JOURNAL;
  const listed = moves.map((move) => move.map((path) => relative(dirname(staging), path)));
  let done = 0;
  try {
    writeFileSync(journal, `${JSON.stringify({ version: FORMAT_VERSION, moves: listed })}\n`);
    for (; done < moves.length; done++) renameSync(...moves[done]);
  } catch (error) {
    undo(journal, moves.slice(0, done));
    throw error;
  }
  rmSync(journal);
}

/** Undefined for a journal that is not this version's to undo, or that names a path outside its folder. */
function movesIn(journal: string): Move[] | undefined {
  try {
    const text = readFileSync(journal, "utf8");
    // It was cut short, so nothing had been moved yet.
    if (!text.endsWith("\n")) return [];
    const { version, moves } = JSON.parse(text) as { version: number; moves: Move[] };
    if (version !== FORMAT_VERSION || moves.flat().some((path) => path.split(/[/\\]/).includes(".."))) return undefined;
    return moves.map(([from, to]) => [join(dirname(journal), from), join(dirname(journal), to)]);
  } catch {
    return undefined;
  }
}

/** Waits for a commit in progress, or undoes one that was abandoned. */
function settle(journal: string, owner: string): void {
  for (let stats; (stats = statSync(journal, { throwIfNoEntry: false })); Atomics.wait(PAUSE, 0, 0, 5)) {
    if (owner !== OWNER && !hasEnded(owner) && Math.abs(Date.now() - stats.mtimeMs) < LONGEST_COMMIT_MILLISECONDS)
      continue;
    const moves = movesIn(journal);
    return moves && undo(journal, moves);
  }
}

/** Sets right what killed writers left in a folder, for every target there or for one. */
export function recoverIn(folder: string, prefix = "."): void {
  const found = namesIn(folder).flatMap((name) => {
    const [, staging, owner] = (name.startsWith(prefix) && STAGED_NAME.exec(name)) || [];
    return staging ? { path: join(folder, name), staging: join(folder, staging), owner } : [];
  });
  for (const { path, owner } of found) if (path.endsWith(JOURNAL)) settle(path, owner);
  for (const { path, staging, owner } of found) if (hasEnded(owner) && !isCommitting(staging)) removeLeftover(path);
}

const isLink = (path: string): boolean =>
  existsSync(join(dirname(path), sep)) && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === true;

/** Comes before any read or write of a path. A partition's folder belongs to the table above it. */
export function recover(path: string): void {
  recoverIn(dirname(path), prefixOf(path));
  // A write follows a link, so its leftovers lie beside where that leads.
  const real = isLink(path) && resolve(dirname(path), readlinkSync(path));
  if (real) recoverIn(dirname(real), prefixOf(real));
  if (isPartitionFolder(basename(path))) recover(dirname(path));
}
