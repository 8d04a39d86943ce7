import {
  type BroadcastQueryStage,
  type BroadcastStatistics,
  type MapStatistics,
  type ShuffleQueryStage,
} from "../plan/physical.js";
import { type MapOutput } from "./shuffle/map-output.js";
import { type BroadcastFile } from "./task.js";

// A query stage in a plan has only the sizes that adaptive execution needs. Where the stage's rows lie is kept here.

/** Keyed by the list of statistics, which every copy that the planner makes of a stage shares. */
const shuffleFiles = new WeakMap<readonly MapStatistics[], readonly MapOutput[]>();

/** Remembers the files of a finished shuffle, and gives the statistics for its query stage. */
export function registerShuffle(outputs: readonly MapOutput[]): readonly MapStatistics[] {
  const statistics = outputs.map(({ bytesPerPartition, records, rowBytes }) => ({
    bytesPerPartition,
    records,
    rowBytes,
  }));
  shuffleFiles.set(statistics, outputs);
  return statistics;
}

export function mapOutputsOf({ mapStatistics, number }: ShuffleQueryStage): readonly MapOutput[] {
  const outputs = shuffleFiles.get(mapStatistics);
  if (!outputs) throw new Error(`The files of ShuffleQueryStage ${number} were never registered.`);
  return outputs;
}

const broadcastFiles = new WeakMap<BroadcastStatistics, BroadcastFile>();

/** Remembers the file of a finished broadcast, and gives the statistics for its query stage. */
export function registerBroadcast(file: BroadcastFile): BroadcastStatistics {
  const statistics = { bytes: file.bytes, rows: file.rows };
  broadcastFiles.set(statistics, file);
  return statistics;
}

export const broadcastFileOf = ({ statistics }: BroadcastQueryStage): BroadcastFile | undefined =>
  broadcastFiles.get(statistics);
