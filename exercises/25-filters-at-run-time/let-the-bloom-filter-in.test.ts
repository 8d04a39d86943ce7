import { atMost, collected, gradeExercise } from "shufflebook/grader";

const BLOOM = "spark.sql.optimizer.runtime.bloomFilter";

gradeExercise<typeof import("./let-the-bloom-filter-in.js")>(import.meta.url, {
  settings: {
    "spark.sql.autoBroadcastJoinThreshold": -1,
    [`${BLOOM}.applicationSideScanSizeThreshold`]: 1,
    [`${BLOOM}.expectedNumItems`]: 1000,
    [`${BLOOM}.numBits`]: 16_384,
  },
  // An answer may fetch the keys of the suspects.
  driverSpare: { rows: 2000, bytes: 50_000 },
  async prepare({ tickets, outputPath }) {
    const keyed = tickets
      .selectExpr("`Summons Number` AS summons", "`Plate ID` AS plate", "xxhash64(`Plate ID`) AS vehicle_key")
      .coalesce(1);
    await keyed.drop("plate").write.parquet(`${outputPath}/fines`);
    await keyed.drop("summons").distinct().write.parquet(`${outputPath}/vehicles`);
  },
  run: ({ finesOfSuspects }, { spark, outputPath }) =>
    collected(finesOfSuspects(spark.read.parquet(`${outputPath}/fines`), spark.read.parquet(`${outputPath}/vehicles`))),
  expected: (tickets) =>
    tickets
      .filter((ticket) => ticket["Plate ID"][1] === "X")
      .map((ticket) => ({ summons: ticket["Summons Number"], plate: ticket["Plate ID"] })),
  budget: ({ tickets }) => [atMost.recordsShuffled(tickets / 5), atMost.rowsBroadcast(0)],
});
