import { atMost, gradeExercise, readCsvFolder } from "shufflebook/grader";

const MAX_BYTES = 130_000;

gradeExercise<typeof import("./hit-the-file-size.js")>(import.meta.url, {
  async run({ exportTickets }, { tickets, outputPath }) {
    await exportTickets(tickets, outputPath, MAX_BYTES);
    return readCsvFolder(outputPath);
  },
  expected: (tickets) => tickets,
  budget: ({ bytes }) => [atMost.bytesInLargestFile(MAX_BYTES), atMost.filesLeft(bytes / (0.7 * MAX_BYTES) + 1)],
});
