import { atMost, gradeExercise, readCsvFolder } from "shufflebook/grader";

gradeExercise<typeof import("./fewer-files.js")>(import.meta.url, {
  async run({ exportNewYork }, { tickets, outputPath }) {
    await exportNewYork(tickets, outputPath);
    return readCsvFolder(outputPath);
  },
  expected: (tickets) => tickets.filter((ticket) => ticket["Registration State"] === "NY"),
  budget: ({ tickets }) => [atMost.filesWritten(4), atMost.recordsShuffled(0), atMost.rowsInLargestTask(tickets / 2)],
});
