import type { Batch } from "../columns/vector.js";
import {
  toAttribute,
  type AggregateCall,
  type Attribute,
  type Expression,
  type Named,
  type SortOrder,
} from "./expression.js";
import { joinOutput, type JoinType, type Side } from "./join.js";
import { unionOutput, type FileTable } from "./logical.js";
import type { Distribution, Partitioning, PartitionRun } from "./partitioning.js";
import type { RangeBounds, ShippedFunction } from "./query.js";

interface Unary<Kind> {
  readonly kind: Kind;
  readonly child: PhysicalPlan;
}

interface Leaf<Kind> {
  readonly kind: Kind;
  readonly output: readonly Attribute[];
}

/** One function of an aggregate operator. */
export interface AggregateStep {
  readonly call: AggregateCall;
  /** `partial` turns rows into running state, `merge` state into state, and `final` state into the result. */
  readonly phase: "partial" | "merge" | "final";
  readonly state: readonly Attribute[];
  readonly result: Attribute;
}

export interface AggregateFields {
  readonly keys: readonly Named[];
  readonly steps: readonly AggregateStep[];
  /** The output, computed from the keys and from each step's state or result. */
  readonly columns: readonly Named[];
  /** Absent for a partial aggregate, which can work on any spread of rows. */
  readonly needs?: Distribution;
}

export type JoinKind =
  "SortMergeJoin" | "ShuffledHashJoin" | "BroadcastHashJoin" | "BroadcastNestedLoopJoin" | "CartesianProduct";

export interface JoinFields {
  readonly type: JoinType;
  readonly children: readonly PhysicalPlan[];
  /** For each side, what must be equal. */
  readonly keys: readonly (readonly Expression[])[];
  /** The rest of the condition. */
  readonly condition?: Expression;
  /** The side that is held, while the other streams past it. */
  readonly build: Side;
  /** The user chose the strategy, so adaptive execution leaves it. */
  readonly isHinted?: boolean;
  /** Adaptive execution has split some partitions, so equal keys are no longer in one task. */
  readonly isSkewed?: boolean;
}

export type Join = JoinFields & { readonly kind: JoinKind };

/** Why an exchange is there. Adaptive execution leaves alone a partition count that the user chose. */
export type ExchangeOrigin = "ENSURE_REQUIREMENTS" | "REPARTITION_BY_COL" | "REPARTITION_BY_NUM";

/** What one map task of a shuffle left on disk. */
export interface MapOutput {
  /** The data file and the index file are this path with `.data` and `.index`. */
  readonly path: string;
  readonly bytesPerPartition: readonly number[];
  readonly records: number;
}

/** What one task reads of a shuffle: a run of its partitions, from all the map outputs or from a run of those. */
export interface ShuffleRead extends PartitionRun {
  readonly maps?: PartitionRun;
}

/** How to compute it. The kinds carry Spark's names. */
export type PhysicalPlan =
  | (Leaf<"FileScan"> & { readonly table: FileTable; readonly filters: readonly Expression[] })
  | (Leaf<"LocalTableScan"> & { readonly batch: Batch })
  | (Leaf<"Range"> & { readonly bounds: RangeBounds; readonly partitions: number })
  | (Unary<"Project"> & { readonly columns: readonly Named[] })
  | (Unary<"Filter"> & { readonly condition: Expression })
  | (Unary<"HashAggregate" | "SortAggregate"> & AggregateFields)
  | (Unary<"Expand"> & {
      readonly projections: readonly (readonly Expression[])[];
      readonly output: readonly Attribute[];
    })
  | (Unary<"Sort"> & { readonly orders: readonly SortOrder[]; readonly global: boolean })
  | (Unary<"LocalLimit"> & { readonly count: number })
  | (Unary<"GlobalLimit"> & { readonly count: number })
  | (Unary<"CollectLimit"> & { readonly count: number })
  | (Unary<"TakeOrderedAndProject"> & {
      readonly count: number;
      readonly orders: readonly SortOrder[];
      readonly columns: readonly Named[];
    })
  | (Unary<"Coalesce"> & { readonly count: number })
  | (Unary<"MapInArquero"> & { readonly fn: ShippedFunction; readonly output: readonly Attribute[] })
  | { readonly kind: "Union"; readonly children: readonly PhysicalPlan[] }
  | Join
  | AnyExchange
  | BroadcastQueryStage
  | (Leaf<"ReusedExchange"> & { readonly original: AnyExchange })
  | ShuffleQueryStage
  | {
      readonly kind: "AQEShuffleRead";
      readonly how: string;
      readonly child: ShuffleQueryStage;
      readonly runs: readonly ShuffleRead[];
    };

export interface Exchange extends Unary<"Exchange"> {
  readonly id: number;
  readonly partitioning: Partitioning;
  readonly origin: ExchangeOrigin;
}

export interface BroadcastExchange extends Unary<"BroadcastExchange"> {
  readonly id: number;
  readonly keys: readonly Expression[];
}

export type AnyExchange = Exchange | BroadcastExchange;

/** An exchange that has run. To the stage above, it is a leaf. */
interface QueryStage<Kind, E> extends Leaf<Kind> {
  readonly number: number;
  readonly exchange: E;
  /** The twin that ran in its place. */
  readonly reused?: AnyExchange;
}

export interface BroadcastQueryStage extends QueryStage<"BroadcastQueryStage", BroadcastExchange> {
  /** Unique in the session. */
  readonly broadcastId: number;
  /** The rows, in memory that all executors can read. */
  readonly block: Uint8Array;
}

export interface ShuffleQueryStage extends QueryStage<"ShuffleQueryStage", Exchange> {
  /** Range partitioning makes fewer partitions than planned when there are few distinct keys. */
  readonly partitionCount: number;
  readonly mapOutputs: readonly MapOutput[];
}

export type Physical<Kind extends PhysicalPlan["kind"]> = PhysicalPlan & { kind: Kind };

export const isExchange = (plan: PhysicalPlan): plan is AnyExchange =>
  plan.kind === "Exchange" || plan.kind === "BroadcastExchange";
export const isJoin = (plan: PhysicalPlan): plan is Join => "build" in plan;
export const isBroadcastJoin = ({ kind }: PhysicalPlan): boolean =>
  kind === "BroadcastHashJoin" || kind === "BroadcastNestedLoopJoin";
/** A join that pairs each partition of one side with the same partition of the other. */
export const isShuffledJoin = ({ kind }: PhysicalPlan): boolean =>
  kind === "SortMergeJoin" || kind === "ShuffledHashJoin";

export function physicalOutput(plan: PhysicalPlan): readonly Attribute[] {
  if (isJoin(plan)) return joinOutput(plan.type, plan.children.map(physicalOutput));
  if ("output" in plan) return plan.output;
  if ("columns" in plan) return plan.columns.map(toAttribute);
  return plan.kind === "Union" ? unionOutput(plan.children.map(physicalOutput)) : physicalOutput(plan.child);
}

/** The columns an aggregate operator has at hand before it computes its output. */
export function aggregatedColumns({ keys, steps }: Pick<AggregateFields, "keys" | "steps">): Attribute[] {
  return [...keys.map(toAttribute), ...steps.flatMap((step) => (step.phase === "final" ? step.result : step.state))];
}

export function bytesPerPartition({ partitionCount, mapOutputs }: ShuffleQueryStage): number[] {
  return Array.from({ length: partitionCount }, (_, partition) =>
    mapOutputs.reduce((sum, output) => sum + output.bytesPerPartition[partition], 0),
  );
}
