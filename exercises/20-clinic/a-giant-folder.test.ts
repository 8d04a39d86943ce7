import { atMost, gradeExercise, namesIn } from "shufflebook/grader";

gradeExercise<typeof import("./a-giant-folder.js")>(import.meta.url, {
  run: ({ saveByState }, { tickets, outputPath }) => saveByState(tickets, outputPath),
  async answer({ spark, outputPath }) {
    if (!namesIn(outputPath).includes("Registration State=NY"))
      throw new Error("The output needs a folder for each Registration State.");
    return spark.read.parquet(outputPath).collect();
  },
  expected: (tickets) =>
    tickets
      .filter((ticket) => ["NY", "NJ", "PA", "CT", "MA"].includes(ticket["Registration State"]))
      .map((ticket) => ({
        "Summons Number": ticket["Summons Number"],
        "Registration State": ticket["Registration State"],
      })),
  budget: ({ tickets }) => [atMost.filesLeft(12), atMost.rowsInLargestTask(tickets / 4)],
});
