import { formatBytes } from "../values/format.js";
import { SparkError } from "../values/errors.js";
import { html, type Output } from "./display/index.js";
import { formatCount, plural } from "./units.js";

// Rules of thumb for sizing a job, each with its arithmetic spelled out. An answer is a place to start measuring from.

export type Worked<Answer> = Answer & { readonly steps: readonly string[] };

const MB = 2 ** 20;
const GB = 2 ** 30;

function division(bytes: number, target: number, noun: string): [number, string] {
  const count = Math.ceil(bytes / target);
  return [count, `${formatBytes(bytes)} in pieces of at most ${formatBytes(target)} needs ${plural(count, noun)}.`];
}

export function shufflePartitionsFor(bytes: number, cores: number, target: number): Worked<{ partitions: number }> {
  const [bySize, first] = division(bytes, target, "partition");
  const enough = Math.max(bySize, 2 * cores);
  const waves = Math.ceil(enough / cores);
  const partitions = waves * cores;
  const steps = [
    first,
    `Two tasks for each of ${plural(cores, "core")} is ${formatCount(2 * cores)}, so that one slow task does not hold up the rest. The larger is ${formatCount(enough)}.`,
    `Round up to ${plural(waves, "full wave")}, so that no core idles in the last: ${plural(partitions, "partition")} of ${formatBytes(Math.ceil(bytes / partitions))}.`,
  ];
  return { partitions, steps };
}

export function outputFilesFor(
  bytes: number,
  target: number,
  rows?: number,
): Worked<{ files: number; maxRecordsPerFile?: number }> {
  const [files, first] = division(bytes, target, "file");
  const steps = [
    first,
    `repartition(${files}) before the write gives files of about ${formatBytes(Math.ceil(bytes / files))}.`,
  ];
  if (rows === undefined) return { files, steps };
  const maxRecordsPerFile = Math.max(1, Math.floor((target * rows) / bytes));
  steps.push(
    `A row takes ${(bytes / rows).toFixed(1)} bytes, so to cap the files instead, set maxRecordsPerFile to ${formatCount(maxRecordsPerFile)}.`,
  );
  return { files, maxRecordsPerFile, steps };
}

export function bucketsFor(bytes: number, cores: number, target: number): Worked<{ buckets: number }> {
  const [bySize, first] = division(bytes, target, "bucket");
  const enough = Math.max(bySize, cores);
  const buckets = 2 ** Math.ceil(Math.log2(enough));
  const steps = [
    first,
    `A bucket is a task, and there ${cores === 1 ? "is" : "are"} ${plural(cores, "core")} to keep busy. The larger is ${formatCount(enough)}.`,
    `Round up to a power of two, so that other tables' counts divide it: ${plural(buckets, "bucket")} of ${formatBytes(Math.ceil(bytes / buckets))}.`,
  ];
  return { buckets, steps };
}

export interface ExecutorSizing {
  /** The value for `spark.executor.instances`. */
  readonly executors: number;
  /** The value for `spark.executor.cores`. */
  readonly executorCores: number;
  /** The value for `spark.executor.memory`, such as "19g". */
  readonly executorMemory: string;
  /** The value for `spark.driver.cores`. */
  readonly driverCores: number;
  /** The value for `spark.driver.memory`. */
  readonly driverMemory: string;
}

export function executorsFor(
  nodes: number,
  coresPerNode: number,
  bytesPerNode: number,
  wantedCores: number,
): Worked<ExecutorSizing> {
  const cores = coresPerNode - 1;
  const bytes = bytesPerNode - GB;
  const executorCores = Math.min(wantedCores, cores);
  const perNode = Math.floor(cores / executorCores);
  const container = bytes / perNode;
  // Spark asks for a tenth more than the heap, and at least 384 MB.
  const heap = Math.min(container / 1.1, container - 384 * MB);
  if (!(nodes * perNode >= 2 && heap >= 450 * MB))
    throw new SparkError(
      "CLUSTER_TOO_SMALL",
      "That cluster has no room for a driver and an executor of 450 MB each, after a core and 1 GB of every node are set aside.",
    );
  const memory = heap >= 4 * GB ? `${Math.floor(heap / GB)}g` : `${Math.floor(heap / MB)}m`;
  const executors = nodes * perNode - 1;
  const steps = [
    `Leave a core and 1 GiB of each node to its system: ${plural(cores, "core")} and ${formatBytes(bytes)} remain.`,
    `At ${plural(executorCores, "core")} an executor, a node holds ${perNode}, and ${plural(nodes, "node")} hold ${formatCount(nodes * perNode)}.`,
    `Each gets ${formatBytes(Math.floor(container))}. Spark adds 10% to the heap, or 384 MiB if that is more, so ask for ${memory}.`,
    `The driver takes the place of one: ${plural(executors, "executor")}, with ${plural(executors * executorCores, "core")} in all.`,
  ];
  return { executors, executorCores, executorMemory: memory, driverCores: executorCores, driverMemory: memory, steps };
}

export function workingOutput(title: string, steps: readonly string[]): Output {
  return {
    text: [title, ...steps.map((step, index) => `${index + 1}. ${step}`)].join("\n"),
    html: String(html`<p><b>${title}</b></p><ol>${steps.map((step) => html`<li>${step}</li>`)}</ol>`),
  };
}
