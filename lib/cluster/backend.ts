import type { Batch } from "../columns/vector.js";
import type { Destination, Query } from "../plan/query.js";
import type { Field } from "../values/types.js";
import type { JobRecord } from "./metrics.js";

export type ExplainMode = "simple" | "extended" | "cost";

export interface Result {
  readonly fields: readonly Field[];
  readonly batches: readonly Batch[];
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
  jobs(): readonly JobRecord[];
  cancelJobs(reason: string): void;
  stop(): Promise<void>;
}
