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

interface Data {
  readonly dataSize: Size;
  readonly targetSize?: Size;
}

interface Cluster {
  readonly nodes: number;
  readonly coresPerNode: number;
  readonly memoryPerNode: Size;
  /** 5 by default. */
  readonly executorCores?: number;
}

function shownWorking<Answer>(title: string, { steps, ...answer }: Worked<Answer>): Answer {
  display(workingOutput(title, steps));
  return answer as Answer;
}

/** Calculators that show their working, and return the answer. */
export const sizing = {
  /** `dataSize` is what the largest shuffle writes. The target is 100 MB by default. */
  shufflePartitions({ dataSize, cores, targetSize = "100m" }: Data & { readonly cores: number }): {
    partitions: number;
  } {
    return shownWorking(
      "Shuffle partitions",
      shufflePartitionsFor(
        requireSize(dataSize, "dataSize"),
        requirePositive(cores, "cores"),
        requireSize(targetSize, "targetSize"),
      ),
    );
  },

  /** `dataSize` is the size on disk, in the format that will be written. The target is 128 MB by default. */
  outputFiles({ dataSize, rows, targetSize = "128m" }: Data & { readonly rows?: number }): {
    files: number;
    maxRecordsPerFile?: number;
  } {
    const count = rows === undefined ? undefined : requirePositive(rows, "rows");
    return shownWorking(
      "Output files",
      outputFilesFor(requireSize(dataSize, "dataSize"), requireSize(targetSize, "targetSize"), count),
    );
  },

  buckets({ dataSize, cores, targetSize = "128m" }: Data & { readonly cores: number }): { buckets: number } {
    return shownWorking(
      "Buckets",
      bucketsFor(
        requireSize(dataSize, "dataSize"),
        requirePositive(cores, "cores"),
        requireSize(targetSize, "targetSize"),
      ),
    );
  },

  executors({ nodes, coresPerNode, memoryPerNode, executorCores = 5 }: Cluster): ExecutorSizing {
    const worked = executorsFor(
      requirePositive(nodes, "nodes"),
      requirePositive(coresPerNode, "coresPerNode"),
      requireSize(memoryPerNode, "memoryPerNode"),
      requirePositive(executorCores, "executorCores"),
    );
    return shownWorking("Executors and driver", worked);
  },

  /** Runs a job that computes every row, measures it and keeps nothing. */
  async inMemory(df: DataFrame): Promise<RowSizes> {
    if (!(df instanceof DataFrame))
      throw new SparkError("NOT_DATAFRAME", `inMemory() needs a DataFrame, not ${shown(df)}.`);
    const parts = await localFeatures(df.backend, "inMemory").rowSizes(df.query);
    const [rows, cachedBytes, rowFormatBytes] = (["rows", "cachedBytes", "rowFormatBytes"] as const).map((name) =>
      parts.reduce((sum, part) => sum + part[name], 0),
    );
    const steps = [
      `Measured ${plural(rows, "row")} in ${plural(parts.length, "partition")}.`,
      `As cached columns they take ${formatBytes(cachedBytes)} here.`,
      `In Spark's row format, which its shuffles and broadcasts use, they take ${formatBytes(rowFormatBytes)}: 8 bytes a value, 8 more a row, and the text of each string.`,
    ];
    return shownWorking("Size in memory", { rows, cachedBytes, rowFormatBytes, steps });
  },
};
