import { references } from "../../plan/expression.js";
import { evenRuns, partitionKeys } from "../../plan/partitioning.js";
import type { MapOutput } from "../../plan/physical.js";
import { briefText } from "../../plan/text/brief-text.js";
import { partitioningText } from "../../plan/text/physical-text.js";
import { commonest } from "../shuffle/key-sample.js";
import type { RddShuffleSink, ShuffleSink } from "../task.js";
import type { ShuffleRecord } from "../../records/facts.js";

/** A count for every pair of a map task and a partition would be too much to keep for a thousand jobs. */
const MOST_FLOWS = 8;

const PARTITIONERS = { hash: "HashPartitioner", range: "RangePartitioner", roundRobin: "RoundRobin" };

type Scheme = Pick<ShuffleRecord, "scheme" | "origin" | "keys" | "keyColumns">;

function schemeOf(sink: ShuffleSink | RddShuffleSink): Scheme {
  if (sink.kind === "shuffleRdd") return { scheme: sink.partitioner.kind, keys: [], keyColumns: [] };
  const { partitioning, origin } = sink;
  const keys = partitioning.kind === "hash" || partitioning.kind === "range" ? partitionKeys(partitioning) : [];
  return {
    scheme: partitioning.kind,
    origin,
    keys: keys.map(briefText),
    keyColumns: references(keys).map(({ name }) => name),
  };
}

export function exchangeText(sink: ShuffleSink | RddShuffleSink): string {
  if (sink.kind === "shuffleRdd") return `${PARTITIONERS[sink.partitioner.kind]}(${sink.partitioner.count})`;
  return partitioningText(sink.partitioning).replace(/#\d+L?/g, "");
}

export function shuffleRecord(sink: ShuffleSink | RddShuffleSink, outputs: readonly MapOutput[]): ShuffleRecord {
  const flows = evenRuns(outputs.length, Math.min(outputs.length, MOST_FLOWS)).map(({ start, end }) => {
    const rows = outputs[0].rowsPerPartition.map(() => 0);
    for (const output of outputs.slice(start, end))
      output.rowsPerPartition.forEach((count, partition) => (rows[partition] += count));
    return { firstTask: start, lastTask: end - 1, rows };
  });
  return { ...schemeOf(sink), flows, commonKeys: commonest(outputs.flatMap(({ commonKeys }) => commonKeys)) };
}
