import { requirePositive, requireSize, shown, type Size } from "../../api/arguments.js";
import { DataFrame } from "../../api/data-frame.js";
import { localFeatures } from "../../api/features.js";
import type { RowSizes } from "../../cluster/task.js";
import { display } from "../../insight/display/index.js";
import {
  bucketsFor,
  executorsFor,
  outputFilesFor,
  shufflePartitionsFor,
  workingOutput,
  type ExecutorSizing,
  type Worked,
} from "../../insight/sizing.js";
import { plural } from "../../insight/units.js";
import { SparkError } from "../../values/errors.js";
import { formatBytes } from "../../values/format.js";
import { sumOf } from "../../values/sum.js";

interface Data {
  /** The size of the data, in bytes or as text such as "50g". */
  readonly dataSize: Size;
  /** The size to aim at for each piece, in bytes or as text such as "128m". */
  readonly targetSize?: Size;
}

interface DataOnCores extends Data {
  /** The cores of all the executors together. */
  readonly cores: number;
}

interface Cluster {
  /** The number of machines. */
  readonly nodes: number;
  /** The cores of each machine, one of which is left to its system. */
  readonly coresPerNode: number;
  /** The memory of each machine, such as "64g", 1 GB of which is left to its system. */
  readonly memoryPerNode: Size;
  /** The cores to give each executor, 5 by default. */
  readonly executorCores?: number;
}

function shownWorking<Answer>(title: string, { steps, ...answer }: Worked<Answer>): Answer {
  display(workingOutput(title, steps));
  return answer as Answer;
}

/** Calculators that show their working, and return the answer. */
export const sizing = {
  /**
   * Suggests `spark.sql.shuffle.partitions`. `dataSize` is what the largest shuffle writes, and the target is 100 MB by
   * default.
   */
  shufflePartitions(shuffle: DataOnCores): {
    /** The value for `spark.sql.shuffle.partitions`. */
    partitions: number;
  } {
    const { dataSize, cores, targetSize = "100m" } = shuffle;
    return shownWorking(
      "Shuffle partitions",
      shufflePartitionsFor(
        requireSize(dataSize, "dataSize"),
        requirePositive(cores, "cores"),
        requireSize(targetSize, "targetSize"),
      ),
    );
  },

  /**
   * Suggests how many files to write. `dataSize` is the size on disk in that format, and the target is 128 MB by
   * default.
   */
  outputFiles(
    output: Data & {
      /** The number of rows, from which `maxRecordsPerFile` is worked out. */
      readonly rows?: number;
    },
  ): {
    /** The number of partitions to have at the write. */
    files: number;
    /** The value for the write option of that name, if `rows` was given. */
    maxRecordsPerFile?: number;
  } {
    const { dataSize, rows, targetSize = "128m" } = output;
    const count = rows === undefined ? undefined : requirePositive(rows, "rows");
    return shownWorking(
      "Output files",
      outputFilesFor(requireSize(dataSize, "dataSize"), requireSize(targetSize, "targetSize"), count),
    );
  },

  /** Suggests the number for `bucketBy`, from a table's size and a cluster's cores. The target is 128 MB by default. */
  buckets(table: DataOnCores): {
    /** The number for `bucketBy`, a power of two. */
    buckets: number;
  } {
    const { dataSize, cores, targetSize = "128m" } = table;
    return shownWorking(
      "Buckets",
      bucketsFor(
        requireSize(dataSize, "dataSize"),
        requirePositive(cores, "cores"),
        requireSize(targetSize, "targetSize"),
      ),
    );
  },

  /** Suggests how to cut a cluster's machines into executors and a driver, with the cores and memory of each. */
  executors(cluster: Cluster): ExecutorSizing {
    const { nodes, coresPerNode, memoryPerNode, executorCores = 5 } = cluster;
    const worked = executorsFor(
      requirePositive(nodes, "nodes"),
      requirePositive(coresPerNode, "coresPerNode"),
      requireSize(memoryPerNode, "memoryPerNode"),
      requirePositive(executorCores, "executorCores"),
    );
    return shownWorking("Executors and driver", worked);
  },

  /**
   * Measures a DataFrame's size as a cache and in Spark's row format. It runs a job that computes every row and keeps
   * none.
   */
  async inMemory(df: DataFrame): Promise<RowSizes> {
    if (!(df instanceof DataFrame))
      throw new SparkError("NOT_DATAFRAME", `inMemory() needs a DataFrame, not ${shown(df)}.`);
    const parts = await localFeatures(df.backend, "inMemory").rowSizes(df.query);
    const rows = sumOf(parts, (part) => part.rows);
    const cachedBytes = sumOf(parts, (part) => part.cachedBytes);
    const rowFormatBytes = sumOf(parts, (part) => part.rowFormatBytes);
    const steps = [
      `Measured ${plural(rows, "row")} in ${plural(parts.length, "partition")}.`,
      `As cached columns they take ${formatBytes(cachedBytes)} here.`,
      `In Spark's row format, which its shuffles and broadcasts use, they take ${formatBytes(rowFormatBytes)}: 8 bytes a value, 8 more a row, and the text of each string.`,
    ];
    return shownWorking("Size in memory", { rows, cachedBytes, rowFormatBytes, steps });
  },
};
