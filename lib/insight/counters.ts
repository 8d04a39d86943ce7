import type { Metrics } from "../records/metrics.js";
import { formatCount, formatDuration, formatSize } from "./units.js";

export type Counter = keyof Metrics;

interface CounterStyle {
  readonly heading: string;
  readonly format: (value: number) => string;
}

const count = (heading: string): CounterStyle => ({ heading, format: formatCount });
const size = (heading: string): CounterStyle => ({ heading, format: formatSize });

export const COUNTERS: Readonly<Record<Counter, CounterStyle>> = {
  numStages: count("Stages"),
  numTasks: count("Tasks"),
  executorRunTime: { heading: "Task time", format: formatDuration },
  executorDeserializeTime: { heading: "Deserialization time", format: formatDuration },
  valueBytesDeserialized: size("Values copied"),
  broadcastBytesDeserialized: size("Broadcasts copied"),
  udfCalls: count("UDF calls"),
  joinPairs: count("Pairs tried by joins"),
  gcCount: count("Garbage collections"),
  gcTime: { heading: "GC time", format: formatDuration },
  frameRows: count("Rows added to frames"),
  jsonParses: count("JSON texts parsed"),
  recordsRead: count("Input records"),
  bytesRead: size("Input size"),
  filesRead: count("Files read"),
  localBytesRead: size("Read locally"),
  remoteBytesRead: size("Read remotely"),
  rowGroupsRead: count("Row groups read"),
  rowGroupsSkipped: count("Row groups skipped"),
  bytesCached: size("Cached"),
  cachedRecordsRead: count("Records from cache"),
  cachedBytesReadFromDisk: size("Cache read from disk"),
  shuffleRecordsRead: count("Shuffle records read"),
  shuffleTotalBytesRead: size("Shuffle bytes read"),
  shuffleTotalBlocksFetched: count("Shuffle blocks read"),
  shuffleRecordsWritten: count("Shuffle records written"),
  shuffleBytesWritten: size("Shuffle bytes written"),
  memoryBytesSpilled: size("Spill (memory)"),
  diskBytesSpilled: size("Spill (disk)"),
  peakExecutionMemory: size("Peak execution memory"),
  recordsWritten: count("Output records"),
  bytesWritten: size("Output size"),
  filesWritten: count("Files written"),
  recordsInLargestFile: count("Records in the largest file"),
  resultSize: size("Sent to the driver"),
};

export const formatCounter = (name: Counter, metrics: Metrics): string => COUNTERS[name].format(metrics[name]);

/** The counters that are not zero throughout. A counter that is unavailable is not known to be zero, and stays. */
export const worthListing = (
  counters: readonly Counter[],
  among: readonly { readonly metrics: Metrics }[],
): Counter[] => counters.filter((name) => among.some(({ metrics }) => metrics[name] !== 0));
