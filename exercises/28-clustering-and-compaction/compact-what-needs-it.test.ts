import { F } from "shufflebook";
import { atMost, gradeExercise } from "shufflebook/grader";

const CROWDED_MONTHS = [
  [2, 7],
  [11, 12],
  [4, 9],
];
const PIECES = 4;

gradeExercise<typeof import("./compact-what-needs-it.js")>(import.meta.url, {
  readsPart: true,
  async prepare({ tickets, outputPath, oneOf }) {
    const table = tickets.selectExpr("`Summons Number` AS summons", "int(substr(`Issue Date`, 1, 2)) AS month");
    const isCrowded = F.col("month").isin(oneOf(...CROWDED_MONTHS));
    await table.filter(F.not(isCrowded)).coalesce(1).write.partitionBy("month").parquet(outputPath);
    await table.filter(isCrowded).repartition(PIECES).write.mode("append").partitionBy("month").parquet(outputPath);
  },
  run: ({ compact }, { spark, outputPath }) => compact(spark, outputPath),
  answer: ({ spark, outputPath }) => spark.read.parquet(outputPath).collect(),
  expected: (tickets) =>
    tickets.map((ticket) => ({ summons: ticket["Summons Number"], month: Number(ticket["Issue Date"].slice(0, 2)) })),
  budget: () => [atMost.filesWritten(2), atMost.filesInAFolder(1)],
});
