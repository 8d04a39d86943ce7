import { fileSystem, randomUUID, writers } from "#platform";
import { SparkError } from "../values/errors.js";
import { removeLeftover } from "./owners.js";
import { codeOf } from "./retries.js";
import { upToTable, withAncestors } from "./places.js";
import { stagingFor, workFilesOf, type WorkFile } from "./work-files.js";

// Node has no file locks, so a lock is made of claims. A thread puts an empty file with a name of its own beside the
// target, and then looks for the claims of others. If there is none, it has the lock: whoever claims later will see its
// file. Otherwise it withdraws, and tries again after a random pause. No name is ever used twice, so any number of
// threads can clear away a dead thread's claim at once without harming a live one.

/** A holder renews its claim at every step, and a step takes far less than this. */
const LONGEST_SILENCE_MILLISECONDS = 30_000;
const LONGEST_PAUSE_MILLISECONDS = 50;

/**
 * The error codes which mean that no claim file can be made. A reader then goes on without a claim, and a writer fails.
 */
const CANNOT_CLAIM = [
  ...["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "EINVAL", "ERR_INVALID_ARG_VALUE"],
  ...["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT"],
];

export const concurrentWrite = (problem: string): SparkError => new SparkError("CONCURRENT_WRITE", problem);

const changedAt = (path: string): number | undefined => fileSystem.statusIfAny(path)?.mtimeMs;

export class Lock {
  private readonly id = randomUUID();
  private readonly claims = new Set<string>();
  private readonly claimedFolders = new Map<string, string>();
  private renewals = 0;
  /** Why no claim could be made, for each target that has none. */
  private readonly refusals = new Map<string, unknown>();

  /** Waits until the targets, which are real paths, are free. */
  constructor(targets: readonly string[]) {
    // A commit to a folder above moves the target too, so the lock waits for those as well.
    const watched = targets.flatMap(withAncestors);
    for (let attempt = 1; ; attempt++) {
      try {
        for (const target of targets) this.claim(target);
        if (!workFilesOf(watched).some((file) => file.kind === "lock" && this.isRival(file))) return;
      } catch (error) {
        this.release();
        throw error;
      }
      this.release();
      writers.pause(Math.random() * Math.min(2 * attempt, LONGEST_PAUSE_MILLISECONDS));
    }
  }

  /** False if a target could not be claimed. The lock has then waited for other holders, but does not keep them out. */
  get isExclusive(): boolean {
    return this.refusals.size === 0;
  }

  /**
   * The folder beside which the target's claim lies, and so where its journal belongs. It throws if there is no claim.
   */
  claimedFor(target: string): string {
    if (this.refusals.has(target)) throw this.refusals.get(target);
    return this.claimedFolders.get(target) ?? target;
  }

  /** Shows that the holder is alive, and throws if it has been given up for dead. This comes before each change. */
  renew(): void {
    this.renewals++;
    for (const claim of this.claims) {
      try {
        // A new length gives the file a new time, by the clock of the machine that has the disk, and needs no free
        // space.
        fileSystem.truncate(claim, this.renewals % 2);
      } catch (error) {
        if (codeOf(error) !== "ENOENT") throw error;
        throw concurrentWrite(`Another process took the lock ${claim} away from this one. Run the write again.`);
      }
    }
  }

  release(): void {
    for (const claim of this.claims) removeLeftover(claim);
    this.claims.clear();
  }

  /** Whether a file has not changed for so long that its writer must have stopped. */
  isSilent(path: string): boolean {
    // Another machine's clock may be wrong, so the time of a claim just made is a better "now" than this one's.
    const [ownClaim] = this.claims;
    const now = (ownClaim && changedAt(ownClaim)) || Date.now();
    return Math.abs(now - (changedAt(path) ?? now)) > LONGEST_SILENCE_MILLISECONDS;
  }

  /** A partition is locked with its whole table, or with as much of it as this user may write beside. */
  private claim(target: string): void {
    for (const folder of upToTable(target).toReversed()) {
      const path = `${stagingFor(folder, this.id)}.${writers.thisThread()}.lock`;
      try {
        if (!this.claims.has(path)) fileSystem.write(path, "");
        this.claims.add(path);
        this.claimedFolders.set(target, folder);
        this.refusals.delete(target);
        return;
      } catch (error) {
        if (!CANNOT_CLAIM.includes(codeOf(error))) throw error;
        this.refusals.set(target, error);
      }
    }
  }

  /** Whether a claim is that of another thread that is at work. An abandoned one is removed. */
  private isRival({ path, id, owner, thread, target }: WorkFile): boolean {
    if (id === this.id) return false;
    // A thread holds one lock at a time, so any other claim of its own is left from code that was interrupted.
    const isOwn = owner === writers.owner && thread === writers.thisThread();
    const liveness = isOwn ? "ended" : writers.livenessOf(owner, thread);
    if (liveness !== "ended" && !this.isSilent(path)) return true;
    if (liveness === "alive")
      throw concurrentWrite(
        `The process ${parseInt(owner)} has locked ${target}, and has done nothing for ` +
          `${LONGEST_SILENCE_MILLISECONDS / 1000} seconds. It may be suspended: resume it or end it, and try again.`,
      );
    removeLeftover(path);
    return false;
  }
}
