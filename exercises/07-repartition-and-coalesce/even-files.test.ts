import { atMost, gradeExercise, readCsvFolder } from "shufflebook/grader";

gradeExercise<typeof import("./even-files.js")>(import.meta.url, {
  async run({ export2016 }, { tickets, outputPath }) {
    await export2016(tickets, outputPath);
    return readCsvFolder(outputPath);
  },
  expected: (tickets) => tickets.filter((ticket) => ticket["Issue Date"].endsWith("2016")),
  budget: ({ answerRows }) => [atMost.filesWritten(4), atMost.rowsInLargestFile(answerRows * 0.3)],
});
