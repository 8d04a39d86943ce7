import { createHash } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { threadId } from "node:worker_threads";
import type { Liveness, Writers } from "../contract.js";

// A lock is only as good as the answer to "is its holder alive?". A process id cannot give that: ids are used again, a
// killed child keeps its id until its parent notices, a worker thread can end alone, and a container has ids of its
// own. Linux can tell all of these apart, so there a thread is named `SPACE_ID_START`. Elsewhere it has only Node's
// number.

/** A process id means nothing to another machine that shares the folder, so an owner's name includes its machine. */
const MACHINE = createHash("sha1").update(hostname()).digest("hex").slice(0, 6);

export function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

const hasEnded = (owner: string): boolean => owner.endsWith(MACHINE) && !isRunning(parseInt(owner));

interface ThreadStatus {
  readonly id: string;
  readonly isZombie: boolean;
  /** When the thread started, in clock ticks since the machine started. */
  readonly start: string;
}

function statusOf(thread: string): ThreadStatus {
  const line = readFileSync(`/proc/${thread}/stat`, "utf8");
  // The second field is the program's name in brackets, which may hold spaces. The state is field 3, and the start
  // field 22.
  const fromState = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return { id: line.split(" ")[0], isZombie: /^[ZX]$/.test(fromState[0]), start: fromState[19] };
}

function nameThisThread(): string {
  try {
    const boot = readFileSync("/proc/sys/kernel/random/boot_id", "utf8");
    const container = readlinkSync("/proc/self/ns/pid");
    const space = createHash("sha1").update(boot).update(container).digest("hex").slice(0, 8);
    const { id, start } = statusOf("thread-self");
    return `${space}_${id}_${start}`;
  } catch {
    return String(threadId);
  }
}

let ownName: string | undefined;

function thisThread(): string {
  ownName ??= nameThisThread();
  return ownName;
}

function livenessOf(owner: string, thread: string): Liveness {
  const [space, id, start] = thread.split("_");
  if (id === undefined) return hasEnded(owner) ? "ended" : "unknown";
  if (!thisThread().startsWith(`${space}_`)) return "unknown";
  try {
    const status = statusOf(id);
    return status.start === start && !status.isZombie ? "alive" : "ended";
  } catch {
    // Some machines hide the processes of other users.
    return isRunning(Number(id)) ? "unknown" : "ended";
  }
}

/** Nothing ever wakes a wait on this array, so each wait lasts its full time. */
const NEVER_NOTIFIED = new Int32Array(new SharedArrayBuffer(4));

export const writers: Writers = {
  owner: `${process.pid}-${MACHINE}`,
  hasEnded,
  thisThread,
  livenessOf,
  pause: (milliseconds) => void Atomics.wait(NEVER_NOTIFIED, 0, 0, milliseconds),
};
