// Where rows are, and where they go.
import type { Column, ColumnOrName } from "../column.js";
import { apply, ofColumns } from "./calls.js";

/** Spark's 32-bit Murmur3 hash. A shuffle by key sends a row to partition `pmod(hash(keys), count)`. */
export const hash = (...cols: ColumnOrName[]): Column => ofColumns("hash", cols);

/** A 64-bit hash of the columns, with far fewer collisions than `hash`. Shuffles do not use it. */
export const xxhash64 = (...cols: ColumnOrName[]): Column => ofColumns("xxhash64", cols);

/** The number of the partition that a row is in, from 0. Group by it to see how evenly rows are spread. */
export const spark_partition_id = (): Column => apply("spark_partition_id");

/** A unique id for each row, with no shuffle. Ids rise by 1 within a partition, and jump between partitions. */
export const monotonically_increasing_id = (): Column => apply("monotonically_increasing_id");

/**
 * Asks the next join to copy this DataFrame, through the driver, to every executor, so that neither side is shuffled.
 */
export const broadcast = <Frame extends { hint(name: string): Frame }>(df: Frame): Frame => df.hint("broadcast");
