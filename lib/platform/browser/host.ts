import type { Clock, Host, Writers } from "../contract.js";
import { SequentialScope } from "./async-scope.js";
import { fileSystem } from "./file-system.js";
import { WORKING_FOLDER } from "./paths.js";

const HOME_FOLDER = "/home";
const TEMPORARY_FOLDER = "/tmp";
for (const folder of [WORKING_FOLDER, HOME_FOLDER, TEMPORARY_FOLDER]) fileSystem.makeFolders(folder);

/** A worker cannot ask how large its heap is or may become. This is within what desktop browsers allow. */
const HEAP_BYTES = 2 ** 31;

export const host: Host = {
  isWindows: false,
  workingFolder: () => WORKING_FOLDER,
  homeFolder: () => HOME_FOLDER,
  userName: () => "reader",
  temporaryFolder: () => TEMPORARY_FOLDER,
  libraryFolder: () => `${WORKING_FOLDER}/dist`,
  variable: () => undefined,
  heapBytes: () => ({ limit: HEAP_BYTES, used: 0 }),
  // The files end with the worker, so nothing is left to clear away.
  atExit: () => () => undefined,
  newAsyncScope: () => new SequentialScope(),
};

export const clock: Clock = {
  now: () => performance.timeOrigin + performance.now(),
  later(milliseconds, call) {
    const timer = setTimeout(call, milliseconds);
    return () => clearTimeout(timer);
  },
  // A browser does not tell of its garbage collections, and NaN is how a record says that a counter is unavailable.
  countGarbageCollections: () => () => ({ count: NaN, milliseconds: NaN }),
};

/** The driver is the only writer of its files, so a commit never has another to wait for. */
export const writers: Writers = {
  owner: "1-000000",
  hasEnded: () => false,
  thisThread: () => "0",
  livenessOf: () => "unknown",
  pause: () => undefined,
};
