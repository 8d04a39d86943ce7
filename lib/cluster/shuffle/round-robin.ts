import { hashRows, hashWordPair } from "../../columns/murmur3.js";
import { sortRowsByWord } from "../../columns/order.js";
import { sequence, takeBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";

const SCALA_ARRAY_SEED = 0x3c074a61;

/**
 * The partition at which a map task starts dealing. It is Spark's first draw from an xorshift generator seeded with the
 * task's number, so that partitions come out the same sizes as in Spark.
 */
export function firstPartition(taskPartition: number, count: number): number {
  const bigEndian = Buffer.alloc(4);
  bigEndian.writeInt32BE(taskPartition);
  const low = hashWordPair(0, bigEndian.readInt32LE(), SCALA_ARRAY_SEED);
  const high = hashWordPair(0, bigEndian.readInt32LE(), low);
  let state = BigInt.asUintN(64, (BigInt(high) << 32n) | BigInt(low >>> 0));
  state = BigInt.asUintN(64, state ^ (state << 21n));
  state ^= state >> 35n;
  state ^= state << 4n;
  const draw = Number(BigInt.asUintN(31, state));
  // As in Java, a power of two takes the high bits.
  return (count & (count - 1)) === 0 ? Math.floor((draw * count) / 2 ** 31) : draw % count;
}

/** Spark sorts rows by their hash before dealing them, so that a retried task deals the same way whatever order it read in. */
export function inDealingOrder(batch: Batch): Batch {
  return takeBatch(batch, sortRowsByWord(sequence(0, batch.length), hashRows(batch.columns, batch.length)));
}
