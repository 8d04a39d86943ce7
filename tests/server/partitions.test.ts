import { from } from "arquero";
import { expect, test } from "vitest";
import { bothSessions } from "./support/both.js";

const { remote, expectSame } = bothSessions();

test("partitions() gives the same tables on Spark, the empty ones too", async () => {
  const [shuffled] = await expectSame({}, ({ spark }) => {
    const numbers = spark.range(0, 12, 1, 3).selectExpr("id", "array(id, null) AS list");
    const frames = [numbers.repartition(20, "id").sortWithinPartitions("id"), numbers.filter("id < 4")];
    return Promise.all(frames.map(async (df) => (await df.partitions()).map((table) => table.objects())));
  });
  expect(shuffled).toHaveLength(20);
  expect(shuffled.flat()).toHaveLength(12);
});

test("fromPartitions() is refused on a server, with the nearest thing", () => {
  expect(() => remote.spark.fromPartitions([from([{ id: 1 }])])).toThrow("Use createDataFrame()");
});
