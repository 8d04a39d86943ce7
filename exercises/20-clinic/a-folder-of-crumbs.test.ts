import { atMost, countsBy, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./a-folder-of-crumbs.js")>(import.meta.url, {
  settings: { "spark.sql.adaptive.enabled": false },
  run: ({ saveCounts }, { tickets, outputPath }) => saveCounts(tickets, outputPath),
  answer: ({ spark, outputPath }) => spark.read.parquet(outputPath).collect(),
  expected: (tickets) => countsBy(tickets, "Plate ID"),
  budget: ({ tickets }) => [atMost.filesLeft(4), atMost.shuffles(1), atMost.rowsInLargestTask(tickets / 2)],
});
