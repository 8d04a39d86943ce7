import { atMost, gradeExercise, namesIn } from "shufflebook/grader";

gradeExercise<typeof import("./one-file-a-folder.js")>(import.meta.url, {
  // Adaptive execution would put several counties in a task, since there are only two cores to keep busy.
  settings: { "spark.sql.adaptive.advisoryPartitionSizeInBytes": "64k" },
  run: ({ saveByCounty }, { tickets, outputPath }) => saveByCounty(tickets, outputPath),
  async afterwards({ spark, outputPath }) {
    if (!namesIn(outputPath).some((name) => name.startsWith("Violation County=")))
      throw new Error("The output needs a folder for each Violation County.");
    return spark.read.parquet(outputPath).collect();
  },
  expected: (tickets) => tickets,
  budget: ({ tickets }) => [atMost.filesInAFolder(1), atMost.rowsInLargestTask(tickets / 2)],
});
