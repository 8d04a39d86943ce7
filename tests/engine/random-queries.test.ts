import { expect, test, vi } from "vitest";
import { referenceSession } from "../spark/reference.js";
import { randomQuery } from "../support/random-query.js";
import { configure, rowArrays, sorted } from "../support/spark.js";

const { spark, run } = referenceSession();

const layout = (adaptive: boolean, partitions: number, splitSize: string, least = "1m") => ({
  "spark.sql.adaptive.enabled": adaptive,
  "spark.sql.shuffle.partitions": partitions,
  "spark.sql.files.maxPartitionBytes": splitSize,
  "spark.sql.adaptive.coalescePartitions.minPartitionSize": least,
});

/** Small enough for joins to switch to a broadcast, and for partitions to count as skewed. */
const EAGERLY_ADAPTIVE = {
  "spark.sql.autoBroadcastJoinThreshold": "3k",
  "spark.sql.adaptive.advisoryPartitionSizeInBytes": "2k",
  "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": "1k",
};

vi.spyOn(console, "warn").mockImplementation(() => {});

test.each(Array.from({ length: 120 }, (_, seed) => randomQuery(seed)))(
  "any partitioning gives the same rows: %s",
  async (source) => {
    const df = await run(`df = ${source}`);
    const rowsUnder = (settings) => (configure(spark, settings), rowArrays(df).then(sorted));
    const inOnePartition = await rowsUnder(layout(false, 1, "128m"));
    expect(await rowsUnder(layout(false, 5, "40k"))).toEqual(inOnePartition);
    expect(await rowsUnder({ ...layout(true, 13, "25k", "1k"), ...EAGERLY_ADAPTIVE })).toEqual(inOnePartition);
  },
);
