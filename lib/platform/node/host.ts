import { AsyncLocalStorage } from "node:async_hooks";
import { homedir, tmpdir, userInfo } from "node:os";
import { fileURLToPath } from "node:url";
import { GCProfiler, getHeapStatistics } from "node:v8";
import type { Clock, GarbageCollections, Host } from "../contract.js";

export const host: Host = {
  isWindows: process.platform === "win32",
  workingFolder: () => process.cwd(),
  homeFolder: () => homedir(),
  userName: () => userInfo().username,
  temporaryFolder: () => tmpdir(),
  libraryFolder: () => fileURLToPath(new URL("../..", import.meta.url)),
  variable: (name) => process.env[name],
  heapBytes() {
    const { heap_size_limit: limit, used_heap_size: used } = getHeapStatistics();
    return { limit, used };
  },
  atExit(call) {
    process.once("exit", call);
    return () => void process.off("exit", call);
  },
  newAsyncScope: () => new AsyncLocalStorage(),
};

function countGarbageCollections(): () => GarbageCollections {
  const profiler = new GCProfiler();
  profiler.start();
  return () => {
    const { statistics } = profiler.stop();
    const microseconds = statistics.reduce((total, { cost }) => total + cost, 0);
    return { count: statistics.length, milliseconds: microseconds / 1000 };
  };
}

export const clock: Clock = {
  now: () => Number(process.hrtime.bigint()) / 1e6,
  later(milliseconds, call) {
    const timer = setTimeout(call, milliseconds).unref();
    return () => clearTimeout(timer);
  },
  countGarbageCollections,
};
