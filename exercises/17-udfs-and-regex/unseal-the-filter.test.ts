import { atMost, gradeExercise } from "shufflebook/grader";

const isWanted = (plate: string) => plate.startsWith("B") && plate.replace(/[^13579]/g, "").length % 2 === 0;

gradeExercise<typeof import("./unseal-the-filter.js")>(import.meta.url, {
  readsPart: true,
  async prepare({ tickets, outputPath }) {
    const sorted = tickets.select("Plate ID").coalesce(1).sortWithinPartitions("Plate ID");
    await sorted.write.option("parquet.block.row.count.limit", 200).parquet(outputPath);
  },
  run: ({ evenBPlates }, { spark, outputPath }) => evenBPlates(spark.read.parquet(outputPath)).collect(),
  expected: (tickets) =>
    tickets
      .map((ticket) => ticket["Plate ID"])
      .filter(isWanted)
      .map((plate) => ({ "Plate ID": plate })),
  budget: ({ tickets }) => [atMost.recordsRead(tickets / 4)],
});
