// What each cause of a failure means, and what to do about it. causes.ts tells them apart.
import type { ApplicationRecord } from "../../../../records/application.js";
import { setting } from "../../code.js";
import { READINGS } from "../../readings.js";
import type { Remedy } from "../../rule.js";
import {
  atLaunch,
  executorHeapOf,
  executorHeapSetting,
  executorOverheadOf,
  GIBIBYTE,
  isLocalMode,
  memorySetting,
} from "./common.js";

export interface Diagnosis {
  /** A sentence that says what went wrong, and not what to do. */
  readonly reason: string;
  readonly remedy: Remedy;
}

type Entry = Omit<Remedy, "lesson" | "section"> & Partial<Remedy> & Pick<Diagnosis, "reason">;

const moreHeap = (application: ApplicationRecord): ReturnType<typeof atLaunch> =>
  atLaunch({ [executorHeapSetting(application)]: memorySetting(2 * executorHeapOf(application)) });

const moreDriverHeap = ({ driver }: ApplicationRecord): ReturnType<typeof atLaunch> =>
  atLaunch({ "spark.driver.memory": memorySetting(2 * driver.memory) });

function moreOverhead(application: ApplicationRecord): ReturnType<typeof atLaunch> {
  const heap = executorHeapOf(application);
  const bytes = Math.max(GIBIBYTE, 2 * executorOverheadOf(application, heap), 0.4 * heap || 0);
  return atLaunch({ "spark.executor.memoryOverhead": memorySetting(bytes) });
}

const SMALLER_BATCHES = setting("spark.sql.execution.arrow.maxRecordsPerBatch", 1000);
const NO_BROADCAST = {
  pyspark: `left.join(right.hint("merge"), keys)  # with no F.broadcast()`,
  sql: "SELECT /*+ MERGE(right_side) */ ...",
};

const OF_MEMORY = {
  heap: (application: ApplicationRecord): Entry => ({
    reason: "An executor ran out of heap.",
    fix: `Find what one task must hold at once, which cannot spill: a collect_list() or a group of a hot key, a huge row, or a broadcast. Shrink that, or give the stage more partitions. Failing that, raise ${executorHeapSetting(application)}, or run fewer tasks at once.`,
    ...moreHeap(application),
    ...READINGS.heaps,
  }),
  driverHeap: (application: ApplicationRecord): Entry => ({
    reason: "The driver ran out of heap.",
    fix: "Look for a collect(), a toPandas() or a broadcast of something large, and aggregate or write it instead. Failing that, raise spark.driver.memory. More memory for executors will not help.",
    ...moreDriverHeap(application),
    ...READINGS.heaps,
  }),
  overhead: (application: ApplicationRecord): Entry => ({
    reason: "An executor used more memory outside its heap than it is allowed.",
    fix: "Raise spark.executor.memoryOverhead, which Python workers, network buffers and native libraries share, or run fewer tasks at once. A larger heap leaves them no more room.",
    ...moreOverhead(application),
    ...READINGS.overhead,
  }),
  killed: (application: ApplicationRecord): Entry => ({
    reason: "An executor was killed from outside, most often for using more memory than its container has.",
    fix: "Ask the cluster manager why. If it was for memory, raise spark.executor.memoryOverhead, or run fewer tasks at once. On YARN, 143 also follows a full heap, which the executor's own log would show.",
    ...moreOverhead(application),
    ...READINGS.overhead,
  }),
  nativeMemory: (): Entry => ({
    reason: "A native library or a GPU ran out of memory.",
    fix: "Make the tasks smaller, or run fewer at once. A larger heap will not help.",
    ...setting("spark.sql.files.maxPartitionBytes", "32m"),
  }),
  pythonMemory: (): Entry => ({
    reason: "A Python worker ran out of memory.",
    fix: "Hold less in the function: use smaller Arrow batches, and split any large group of applyInPandas(). Or raise spark.executor.memoryOverhead, and spark.executor.pyspark.memory if it is set. A larger heap will not help.",
    ...SMALLER_BATCHES,
    ...READINGS.pythonWorkers,
  }),
  pythonWorker: (): Entry => ({
    reason: "A Python worker died with no exception: it was killed for its memory, or a native library crashed.",
    fix: "Turn on the fault handler, which gives a crash a traceback. If there is still none, suspect memory: use smaller batches and groups, or raise spark.executor.memoryOverhead.",
    ...setting("spark.sql.execution.pyspark.udf.faulthandler.enabled", "true"),
    ...READINGS.pythonWorkers,
  }),
  heartbeat: (application: ApplicationRecord): Entry => ({
    reason: "An executor stopped answering, most often because its heap was so full that it only collected garbage.",
    fix: "Make the tasks smaller, cache less, or raise spark.executor.memory. A longer spark.network.timeout only hides the pauses.",
    ...moreHeap(application),
  }),
  resultSize: (): Entry => ({
    reason: "The tasks sent the driver more than it accepts.",
    fix: "Aggregate first, or write the rows to files in place of collect() or toPandas(). A broadcast passes through the driver too. Raise spark.driver.maxResultSize only if the driver's heap has room.",
    pyspark: "df.write.parquet(path)  # in place of df.collect()",
    sql: "CREATE TABLE result USING parquet AS SELECT ...",
    ...READINGS.resultCap,
  }),
  broadcastTooLarge: (): Entry => ({
    reason: "One side of a join was too large to broadcast.",
    fix: "Take the broadcast hint away. If there is none, Spark underestimated the side, so ask for a sort-merge join.",
    ...NO_BROADCAST,
    ...READINGS.largeBroadcast,
  }),
  /** The JVM exits at a heap overflow, and Spark's shutdown hook then cancels the job before the error is logged. */
  shutDown: (application: ApplicationRecord): Entry => ({
    reason: `Spark was shut down while it ran. The likeliest cause is that ${isLocalMode(application) ? "a task or the driver" : "the driver"} ran out of heap, which an event log does not record. A kill, or a stop() from another thread, looks the same.`,
    fix: "Look for OutOfMemoryError or a signal at the end of the driver's own output. If it was memory, shrink what is held at once, such as a collect(), a collect_list() or a broadcast, or raise spark.driver.memory.",
    ...moreDriverHeap(application),
  }),
};

const OF_THE_CLUSTER = {
  broadcastTimeout: (): Entry => ({
    reason: "The side of a join that was to be broadcast took too long to compute.",
    fix: "Cache that side and count it before the join, or do not broadcast it. If it is small and merely slow, raise spark.sql.broadcastTimeout.",
    ...NO_BROADCAST,
    ...READINGS.largeBroadcast,
  }),
  fullDisk: (): Entry => ({
    reason: "A disk filled up. Shuffles, spills and caches all use the executors' local disks.",
    fix: "Shuffle less: filter and drop columns first, and check for a join that multiplies rows. Or give the executors larger disks, or use more of them.",
    ...atLaunch({ "spark.local.dir": "/a/larger/disk" }),
  }),
  machineTaken: (): Entry => ({
    reason: "The cluster took a machine away, as happens to spot and preemptible ones.",
    fix: "Run long shuffles on machines that stay, or let an executor hand over its shuffle files before it goes.",
    ...atLaunch({ "spark.decommission.enabled": "true", "spark.storage.decommission.enabled": "true" }),
  }),
  executorLost: (application: ApplicationRecord): Entry => ({
    reason: "An executor went away, and the event log does not say why.",
    fix: "Read the end of that executor's own log, and the cluster manager's events. Memory outside the heap is the usual cause, and then a larger spark.executor.memoryOverhead helps.",
    ...moreOverhead(application),
    ...READINGS.overhead,
  }),
  fetchFailed: (): Entry => ({
    reason: "Shuffle files could not be fetched, so the executor that held them was gone or too busy to answer.",
    fix: "Read the log of the executor that was fetched from, not of the one that failed. If it died, cure that. If it was only busy, shuffle less, or let fetches try for longer.",
    ...atLaunch({ "spark.shuffle.io.maxRetries": 10, "spark.shuffle.io.retryWait": "15s" }),
    ...READINGS.failedFetch,
  }),
  applicationKilled: (): Entry => ({
    reason: "Spark was shut down while it ran, and lost executors as it went, so the application was probably killed.",
    fix: "Ask the cluster manager who ended it: a person, a time limit, or a queue that needed the room. Read the end of the driver's own output too.",
    pyspark: "# yarn application -status ID, or kubectl describe pod DRIVER",
    sql: "-- yarn application -status ID, or kubectl describe pod DRIVER",
  }),
  cancelled: (): Entry => ({
    reason: "It was cancelled, by a person, a scheduler's time limit or the program.",
    fix: "Find out who cancelled it. If it was for taking too long, start from the stage that was still running.",
    pyspark: "# Look for cancelJobGroup(), cancelAllJobs() or interruptAll(), and for the scheduler's time limit.",
    sql: "-- Look for a time limit in the client or the server, such as spark.sql.thriftServer.queryTimeout.",
  }),
};

const OF_THE_PROGRAM = {
  missingFile: (): Entry => ({
    reason: "A file was not there. If it had been listed, something replaced or deleted it while the job ran.",
    fix: "Check the path. Do not overwrite a folder that is being read, even by the same query. If another job rewrote the table, refresh it and read it again.",
    pyspark: `spark.catalog.refreshTable("t")\ndf = spark.table("t")`,
    sql: "REFRESH TABLE t",
  }),
  access: (): Entry => ({
    reason: "It was refused access to a file or a service.",
    fix: "Give the identity that the executors run as, which may not be the driver's, the right to that path. In a long job, check whether a token expired.",
    pyspark: "spark.read.load(path).limit(1).collect()  # tries the access from an executor",
    sql: "SELECT * FROM t LIMIT 1  -- tries the access from an executor",
  }),
  missingCode: (): Entry => ({
    reason: "A module or a class is missing, or has another version than the program expects.",
    fix: "Install the same libraries on the driver and on every executor, or ship them with the job.",
    pyspark: `spark.sparkContext.addPyFile("library.zip")`,
    sql: "ADD JAR library.jar",
  }),
  userCode: (): Entry => ({
    reason: "The program's own code raised an exception.",
    fix: "Make the function handle the value that it failed on, which is often a null. Spark may call it before a filter that was meant to guard it, so test inside the function.",
    pyspark: "def f(value):\n    if value is None:\n        return None\n    ...",
    sql: "SELECT CASE WHEN value IS NOT NULL THEN f(value) END FROM t",
  }),
  badValue: (): Entry => ({
    reason: "A value in the data broke a cast, a sum or a lookup, which ANSI mode makes an error.",
    fix: "Mend or filter out such rows, or use the try_ form of the operation, such as try_cast or try_divide, which gives null for them. Turning ANSI mode off would hide every other such error too.",
    pyspark: `F.expr("try_cast(value AS INT)")`,
    sql: "SELECT * FROM t WHERE value IS NOT NULL AND try_cast(value AS INT) IS NULL  -- finds the rows",
  }),
  badFile: (): Entry => ({
    reason: "A file is damaged, or does not fit the schema that it was read with.",
    fix: "Read the file that the message names by itself, and compare its schema with the others'. Write it again, or move it away.",
    pyspark: "spark.read.parquet(that_file).printSchema()",
    sql: "DESCRIBE QUERY SELECT * FROM parquet.`that_file`",
  }),
  deepPlan: (): Entry => ({
    reason: "A stack overflowed, most often on a plan or a lineage that grew in a loop.",
    fix: "Build the columns in one select(), or cut the lineage with a checkpoint every few rounds.",
    pyspark: "df = df.localCheckpoint()",
    sql: "CREATE TABLE step USING parquet AS SELECT ...",
    ...READINGS.shorterPlan,
  }),
  badQuery: (): Entry => ({
    reason: "Spark refused the statement.",
    fix: "Mend what the message names. If the statement used to work, look for a table or a column that has changed.",
    pyspark: `spark.table("t").printSchema()`,
    sql: "DESCRIBE TABLE t",
  }),
  unknown: (): Entry => ({
    reason: "The error is none that the advisor knows.",
    fix: `Read the last "Caused by" of the error in the driver's own output. If the same task failed on every try, suspect its data or the code. If the tries that failed share a host, suspect the machine.`,
    pyspark: `df.withColumn("file", F.input_file_name())  # tells which file a row came from`,
    sql: "SELECT input_file_name(), * FROM t",
  }),
};

const ENTRIES = { ...OF_MEMORY, ...OF_THE_CLUSTER, ...OF_THE_PROGRAM };

export type CauseName = keyof typeof ENTRIES;

export function remedyFor(name: CauseName, application: ApplicationRecord): Diagnosis {
  const { reason, ...remedy } = ENTRIES[name](application);
  return { reason, remedy: { ...READINGS.failures, ...remedy } };
}
