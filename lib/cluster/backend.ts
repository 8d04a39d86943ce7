import type { Batch } from "../columns/vector.js";
import type { Destination, Query, QueryStep } from "../plan/query.js";
import type { StorageLevel } from "../plan/stored-rows.js";
import type { Field } from "../values/types.js";
import type { RddJobs } from "./rdd/rdd-jobs.js";
import type { CacheRecord, JobRecord } from "./records/job.js";
import type { RowSizes } from "./task.js";

export type ExplainMode = "simple" | "extended" | "cost";

export interface Result {
  readonly fields: readonly Field[];
  readonly batches: readonly Batch[];
}

export interface TableSummary {
  readonly name: string;
  /** An external table's files lie outside the warehouse, and stay when it is dropped. */
  readonly tableType: "MANAGED" | "EXTERNAL";
}

/** All that a session asks of whatever runs its queries. */
export interface Backend {
  schema(query: Query): Promise<Field[]>;
  explain(query: Query, mode: ExplainMode): Promise<string>;
  /** `action` names the job in the history. */
  collect(query: Query, action: string): Promise<Result>;
  write(query: Query, destination: Destination): Promise<void>;
  partitionCount(query: Query): Promise<number>;
  partitionSizes(query: Query): Promise<number[]>;
  rowSizes(query: Query): Promise<RowSizes[]>;
  /** Runs a query of few rows, and gives its job with the rows that entered and left each task. */
  traceRows(query: Query): Promise<JobRecord>;

  readonly rdds: RddJobs;
  /** Drops the executors' copies of a broadcast variable. */
  forgetBroadcast(id: number): void;

  persist(query: Query, level: StorageLevel): void;
  unpersist(query: Query): void;
  clearCache(): void;
  storageLevel(query: Query): Promise<StorageLevel | undefined>;
  caches(): Promise<CacheRecord[]>;
  /** Gives the step that reads the checkpoint. A local one stays with the executors. */
  checkpoint(query: Query, options: { readonly isEager: boolean; readonly isLocal: boolean }): Promise<QueryStep>;

  tables(): Promise<TableSummary[]>;
  tableExists(name: string): Promise<boolean>;
  dropTable(name: string): Promise<void>;

  jobs(): readonly JobRecord[];
  cancelJobs(reason: string): void;
  stop(): Promise<void>;
}
