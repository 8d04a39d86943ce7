import type { TaskFailure, TaskLog } from "../../records/logged.js";
import type { TaskMetrics } from "../../records/metrics.js";
import { numberIn, type Fields, type TaskInfo, type TaskMetricsFields } from "./events.js";
import type { Texts } from "./texts.js";

// A task that ended with no metrics, as one on a lost executor does, counts as zeros. The History Server does the same.

const NONE: Fields = {};

const millisecondsIn = (nanoseconds: unknown): number => numberIn(nanoseconds) / 1e6;

/** Before Spark 3.0 only an accumulator has the peak. */
function peakMemoryOf(metrics: TaskMetricsFields, info: TaskInfo): number {
  const peak =
    metrics["Peak Execution Memory"] ??
    info.Accumulables?.find(({ Name }) => Name === "internal.metrics.peakExecutionMemory")?.Update;
  return numberIn(peak);
}

/** The counters that Spark does not keep for a task are NaN. */
export function metricsOf(metrics: TaskMetricsFields, info: TaskInfo): TaskMetrics {
  const read = metrics["Shuffle Read Metrics"] ?? NONE;
  const written = metrics["Shuffle Write Metrics"] ?? NONE;
  const input = metrics["Input Metrics"] ?? NONE;
  const output = metrics["Output Metrics"] ?? NONE;
  return {
    executorRunTime: numberIn(metrics["Executor Run Time"]),
    executorDeserializeTime: numberIn(metrics["Executor Deserialize Time"]),
    valueBytesDeserialized: NaN,
    broadcastBytesDeserialized: NaN,
    udfCalls: NaN,
    joinPairs: NaN,
    gcCount: NaN,
    gcTime: numberIn(metrics["JVM GC Time"]),
    frameRows: NaN,
    jsonParses: NaN,
    recordsRead: numberIn(input["Records Read"]),
    bytesRead: numberIn(input["Bytes Read"]),
    filesRead: NaN,
    localBytesRead: NaN,
    remoteBytesRead: NaN,
    rowGroupsRead: NaN,
    rowGroupsSkipped: NaN,
    bytesCached: NaN,
    cachedRecordsRead: NaN,
    cachedBytesReadFromDisk: NaN,
    shuffleRecordsRead: numberIn(read["Total Records Read"]),
    shuffleTotalBytesRead: numberIn(read["Remote Bytes Read"]) + numberIn(read["Local Bytes Read"]),
    shuffleTotalBlocksFetched: numberIn(read["Remote Blocks Fetched"]) + numberIn(read["Local Blocks Fetched"]),
    shuffleRecordsWritten: numberIn(written["Shuffle Records Written"]),
    shuffleBytesWritten: numberIn(written["Shuffle Bytes Written"]),
    memoryBytesSpilled: numberIn(metrics["Memory Bytes Spilled"]),
    diskBytesSpilled: numberIn(metrics["Disk Bytes Spilled"]),
    peakExecutionMemory: peakMemoryOf(metrics, info),
    recordsWritten: numberIn(output["Records Written"]),
    bytesWritten: numberIn(output["Bytes Written"]),
    filesWritten: NaN,
    recordsInLargestFile: NaN,
    resultSize: numberIn(metrics["Result Size"]),
  };
}

export function taskLogOf(
  metrics: TaskMetricsFields,
  info: TaskInfo,
  failure: TaskFailure | undefined,
  texts: Texts,
): TaskLog {
  const end = numberIn(info["Finish Time"]);
  const fetchStart = numberIn(info["Getting Result Time"]) || end;
  const resultTime = numberIn(metrics["Result Serialization Time"]) + Math.max(0, end - fetchStart);
  const explained =
    numberIn(metrics["Executor Run Time"]) + numberIn(metrics["Executor Deserialize Time"]) + resultTime;
  const hasMetrics = "Executor Run Time" in metrics;
  return {
    executorCpuTime: millisecondsIn(metrics["Executor CPU Time"]),
    shuffleFetchWaitTime: numberIn(metrics["Shuffle Read Metrics"]?.["Fetch Wait Time"]),
    shuffleWriteTime: millisecondsIn(metrics["Shuffle Write Metrics"]?.["Shuffle Write Time"]),
    shuffleRemoteBytesRead: numberIn(metrics["Shuffle Read Metrics"]?.["Remote Bytes Read"]),
    resultTime,
    schedulerDelay: hasMetrics ? Math.max(0, end - numberIn(info["Launch Time"]) - explained) : 0,
    executorId: texts.name(info["Executor ID"]),
    host: texts.name(info.Host),
    locality: texts.name(info.Locality),
    isSpeculative: info.Speculative === true,
    failure,
  };
}
