import { atMost, gradeExercise } from "shufflebook/grader";

const WORDING = "Please pay this ticket within thirty days. ".repeat(6);

gradeExercise<typeof import("./a-small-file-fills-memory.js")>(import.meta.url, {
  prepare: ({ spark, outputPath }) =>
    spark.range(50_000).selectExpr("id letter", `concat('${WORDING}', id % 3) wording`).write.parquet(outputPath),
  run: ({ withLetters }, { spark, tickets, outputPath }) =>
    withLetters(tickets, spark.read.parquet(outputPath)).collect(),
  expected: (tickets) =>
    tickets.map(({ "Summons Number": number }) => ({
      "Summons Number": number,
      wording: WORDING + ((Number(number) % 50_000) % 3),
    })),
  budget: () => [atMost.rowsBroadcast(1000)],
});
