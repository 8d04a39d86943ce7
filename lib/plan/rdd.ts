import type { Field } from "../values/types.js";
import type { Query } from "./query.js";
import type { ShippedFunction } from "./shipped-function.js";
import type { StorageLevel } from "./stored-rows.js";

export type RddJoinType = "inner" | "left";

/** What a task does to one partition of an RDD. */
export type RddOperator =
  | {
      readonly kind: "map" | "flatMap" | "filter" | "mapValues" | "keyBy" | "mapPartitions" | "mapPartitionsWithIndex";
      readonly fn: ShippedFunction;
    }
  /** Leaves one value for the partition, or for each key. With no `zero`, the first value is the start. */
  | { readonly kind: "fold" | "foldByKey"; readonly fn: ShippedFunction; readonly zero?: Uint8Array }
  | { readonly kind: "glom" | "keys" | "values" | "groupByKey" | "toText" }
  /** Marks each value with its side, for the `cogroup` that follows. */
  | { readonly kind: "tag"; readonly side: number }
  | { readonly kind: "cogroup" }
  | { readonly kind: "pairUp"; readonly type: RddJoinType }
  | { readonly kind: "sortByKey"; readonly ascending: boolean }
  | { readonly kind: "take" | "sampleKeys" | "keyByPartition"; readonly count: number }
  /** The pairs with the largest keys. */
  | { readonly kind: "top"; readonly count: number }
  /** From a DataFrame's columns to objects with these keys, or with none to its one column's values. */
  | { readonly kind: "fromRows"; readonly keys?: readonly string[] }
  | { readonly kind: "toRows"; readonly fields: readonly Field[] };

export type LineageStep =
  /** A list of blocks for each partition. */
  | { readonly kind: "parallelize"; readonly slices: readonly (readonly Uint8Array[])[] }
  | { readonly kind: "dataFrame"; readonly query: Query }
  | { readonly kind: "textFile"; readonly query: Query; readonly minPartitions: number }
  | { readonly kind: "narrow"; readonly operator: RddOperator; readonly keepsPartitioner?: boolean }
  | { readonly kind: "coalesce" | "repartition"; readonly count: number }
  | { readonly kind: "union" }
  | { readonly kind: "sortByKey"; readonly ascending: boolean; readonly count?: number }
  /** Brings equal keys together, with a shuffle for each parent that does not have them so already. */
  | {
      readonly kind: "byKey";
      readonly count?: number;
      /** `spark.default.parallelism`, if it has been set. */
      readonly usualCount?: number;
      /** For each parent, what it does before its shuffle. */
      readonly before?: readonly RddOperator[];
      readonly after?: RddOperator;
    };

/** What an RDD holds: how it is made from its parents. There is no optimizer, so this is also what runs. */
export type Lineage = LineageStep & {
  readonly id: number;
  /** The method that made it. */
  readonly name: string;
  readonly parents: readonly Lineage[];
  /** Set by `persist`, which changes an RDD for those already built on it too. */
  level?: StorageLevel;
};

/** How a shuffle of an RDD places values. A range has the last key of each partition but the final one. */
export type RddPartitioner =
  | { readonly kind: "hash" | "roundRobin"; readonly count: number }
  | {
      readonly kind: "range";
      readonly count: number;
      readonly bounds: readonly unknown[];
      readonly ascending: boolean;
    };
