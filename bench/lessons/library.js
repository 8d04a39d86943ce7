// The library as a lesson's program sees it: the same, except that `compare` takes the benchmark's number of runs and
// keeps its result, that the only cluster is the benchmark's, and that `fromPartitions` runs on a server.
import { compare as compareAndShow, SparkSession } from "shufflebook";

export * from "shufflebook";

/** The number of timed runs, which the process sets, and the result of the latest comparison. */
export const recording = { runs: undefined, result: undefined };

export async function compare(variants, options = {}) {
  // `compare` refuses fewer than two runs. For a single one, the process is started with SHUFFLEBOOK_QUICK.
  const runs = Math.max(2, recording.runs);
  const results = await compareAndShow(variants, { ...options, runs, sameResult: false });
  const times = Object.entries(results).map(([label, { median, fastest, slowest }]) => ({
    label,
    median,
    fastest,
    slowest,
  }));
  recording.result = { times, settings: SparkSession.getActiveSession()?.conf.getAll() ?? {} };
  return results;
}

export const findCluster = async () => process.env.SPARK_REMOTE || undefined;

// A server chooses the partitions of the rows that it is sent, so there the tables go as one.
if (process.env.SPARK_REMOTE) {
  SparkSession.prototype.fromPartitions = function (tables) {
    return this.createDataFrame(tables.reduce((all, table) => all.concat(table)));
  };
}
