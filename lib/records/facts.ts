import type { Side } from "../plan/join.js";
import type { Partitioning } from "../plan/partitioning.js";
import type { ExchangeOrigin, KeyEstimate } from "../plan/physical.js";

// What the advisor, the pictures and the what-if model need to know of a plan. A record keeps these and not the plan itself,
// which would hold on to its broadcasts and its lists of files.

export interface SourceFacts {
  readonly kind: "source";
  readonly format: string;
  /** The columns on which the source was handed a test, other than for null. */
  readonly filteredColumns: readonly string[];
  readonly files: number;
  readonly bytes: number;
  /** The pairs of a folder and a bucket that the files lie in. */
  readonly places: number;
  readonly isSplittable: boolean;
  readonly buckets?: {
    readonly count: number;
    readonly columns: readonly string[];
    readonly isUsed: boolean;
    readonly isTurnedOff: boolean;
  };
  /** The files are named as buckets are, but were not read through the catalog. */
  readonly hasUnknownBuckets: boolean;
}

export type OperatorFacts =
  | SourceFacts
  | { readonly kind: "cache"; readonly id: number }
  | { readonly kind: "join"; readonly mayBroadcast: readonly Side[]; readonly ignoredHints: readonly string[] }
  /** Only the first aggregate of a pair is partial. It works on any spread of rows. */
  | { readonly kind: "aggregate"; readonly isPartial: boolean }
  | { readonly kind: "window"; readonly isPartitioned: boolean }
  | { readonly kind: "coalesce"; readonly partitionsBefore: number }
  /** A filter that tests the result of a UDF over these columns. */
  | { readonly kind: "udfFilter"; readonly columns: readonly string[] }
  /** A step of an RDD that runs a function of the user's. */
  | { readonly kind: "rddFunction"; readonly rddId: number };

export interface ShuffleRecord {
  readonly scheme: Partitioning["kind"];
  /** Absent for an RDD. */
  readonly origin?: ExchangeOrigin;
  readonly keys: readonly string[];
  /** The columns that the keys are computed from. */
  readonly keyColumns: readonly string[];
  /** For each run of neighbouring map tasks, the rows that it wrote for each partition. */
  readonly flows: readonly {
    readonly firstTask: number;
    readonly lastTask: number;
    readonly rows: readonly number[];
  }[];
  /** The commonest keys, from a sample. */
  readonly commonKeys: readonly KeyEstimate[];
}

/** What decided a stage's tasks, and so what would decide them with more data or more cores. */
export type TaskCutting =
  | { readonly by: "splits"; readonly bytes: number; readonly leastBytes: number; readonly mostBytes: number }
  /** Adaptive execution merges the partitions of the shuffles that these stages wrote. */
  | {
      readonly by: "adaptive";
      readonly stages: readonly number[];
      readonly leastBytes: number;
      readonly mostBytes: number;
    };

/** A DataFrame that a job computed from its source, and that a cache could have kept. */
export interface ComputedStep {
  readonly id: number;
  /** Its last few costly methods, such as `filter, join`. */
  readonly label: string;
}

export interface JobFacts {
  /** From the top down. */
  readonly computedSteps: readonly ComputedStep[];
  /** Hints that mark no side of any join. */
  readonly unusedHints: readonly string[];
}

/** The rows that one operator gave for one partition, as text. */
export interface RowTrace {
  /** Its position among the stage's operators. */
  readonly operator: number;
  readonly partition: number;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export const rowsPerPartition = ({ flows }: ShuffleRecord): number[] =>
  flows[0].rows.map((_, partition) => flows.reduce((sum, { rows }) => sum + rows[partition], 0));
