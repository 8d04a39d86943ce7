import { atMost, gradeExercise, readCsvFolder } from "shufflebook/grader";

gradeExercise<typeof import("./one-file-many-readers.js")>(import.meta.url, {
  async run({ exportFlorida }, { tickets, outputPath }) {
    await exportFlorida(tickets, outputPath);
    return readCsvFolder(outputPath);
  },
  expected: (tickets) => tickets.filter((ticket) => ticket["Registration State"] === "FL"),
  budget: ({ tickets }) => [
    atMost.filesWritten(1),
    atMost.rowsInLargestTask(tickets / 4),
    atMost.recordsShuffled(tickets / 10),
  ],
});
