import { DataFrame } from "../../api/data-frame.js";
import { localFeatures } from "../../api/features.js";
import { display } from "../../insight/display/index.js";
import { movementOutput } from "../../insight/job/movement-view.js";
import { movementOf } from "../../insight/job/movement.js";
import { layoutsOutput, partitionSizesOutput, type Chip, type Layout } from "../../insight/partition-views.js";
import { sum, sumOf } from "../../values/sum.js";

const MOST_ROWS_DRAWN = 200;

/** Runs a job that counts the rows in each partition, charts those numbers and returns them. */
export async function showPartitionSizes(df: DataFrame, title = "Rows in each partition"): Promise<number[]> {
  const sizes = await df.partitionSizes();
  display(partitionSizesOutput(title, sizes));
  return sizes;
}

/** The rows of each partition, as text. */
async function partitionsOf(label: string, df: DataFrame): Promise<string[][]> {
  const sizes = await df.partitionSizes();
  if (sum(sizes) > MOST_ROWS_DRAWN) {
    throw new RangeError(
      `"${label}" has over ${MOST_ROWS_DRAWN} rows, too many to draw. Use showPartitionSizes() for it.`,
    );
  }
  // Rows are collected partition by partition, so the sizes say where each one ends.
  const rows = (await df.collect()).map((row) =>
    Object.values(row)
      .map((value) => String(value ?? "NULL"))
      .join(" "),
  );
  return sizes.map((size) => rows.splice(0, size));
}

/**
 * Draws the rows of small DataFrames inside their partitions, and returns them as text. A row's colour stands for its
 * value, with `colour: "key"` for its first word, or with `"origin"` for the partition that it had in the first
 * DataFrame.
 */
export async function showPartitions<Label extends string>(
  frames: Readonly<Record<Label, DataFrame>>,
  options: {
    /** What a row's colour stands for: its value, its first word, or its partition in the first DataFrame. */
    readonly colour?: "value" | "key" | "origin";
  } = {},
): Promise<Record<Label, string[][]>> {
  const { colour = "value" } = options;
  // Rows of one group share a colour, in all the DataFrames.
  const groups = new Map<string, number>();
  const layouts: Layout[] = [];
  for (const [label, df] of Object.entries<DataFrame>(frames)) {
    const chipOf = (text: string, partition: number): Chip => {
      const key = colour === "key" ? text.split(" ")[0] : text;
      if (!groups.has(key)) groups.set(key, colour === "origin" ? partition : groups.size);
      return { text, group: groups.get(key) as number };
    };
    const partitions = await partitionsOf(label, df);
    layouts.push({
      label,
      partitions: partitions.map((rows, partition) => rows.map((text) => chipOf(text, partition))),
    });
  }
  display(layoutsOutput(layouts));
  const texts = layouts.map(({ label, partitions }) => [
    label,
    partitions.map((chips) => chips.map(({ text }) => text)),
  ]);
  return Object.fromEntries(texts) as Record<Label, string[][]>;
}

/**
 * Runs a query of few rows, and draws what each task read and gave, with a line for every row that moved. Rows are
 * coloured by the column `key`, or else by their first. It returns how many went through a shuffle, and how many copies
 * were broadcast.
 */
export async function showMovement(
  df: DataFrame,
  options: {
    /** The column whose values colour the rows. By default it is the first. */
    readonly key?: string;
  } = {},
): Promise<{
  /** The rows that went through a shuffle. */
  shuffled: number;
  /** The copies of rows that tasks got from a broadcast. */
  broadcast: number;
}> {
  if (!(df instanceof DataFrame)) throw new TypeError("showMovement() needs a DataFrame.");
  const job = await localFeatures(df.backend, "showMovement").traceRows(df.query);
  const movements = movementOf(job, options.key);
  display(movementOutput(movements));
  const groups = movements.flatMap(({ tasks }) => tasks.flatMap(({ reads }) => reads));
  const broadcast = sumOf(groups, ({ rows, isBroadcast }) => (isBroadcast ? rows.length : 0));
  return { shuffled: job.metrics.shuffleRecordsWritten, broadcast };
}
