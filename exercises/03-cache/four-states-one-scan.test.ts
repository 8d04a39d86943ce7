import { atMost, gradeExercise, readCsvFolder } from "shufflebook/grader";

const STATES = ["NY", "NJ", "CT", "AZ"];

gradeExercise<typeof import("./four-states-one-scan.js")>(import.meta.url, {
  async run({ exportStates }, { tickets, outputPath }) {
    await exportStates(tickets, outputPath);
    return STATES.flatMap((folder) => readCsvFolder(`${outputPath}/${folder}`).map((row) => ({ ...row, folder })));
  },
  expected: (tickets) =>
    tickets
      .map((ticket) => ({ ...ticket, folder: ticket["Registration State"] }))
      .filter(({ folder }) => STATES.includes(folder)),
  budget: ({ tickets }) => [atMost.recordsRead(tickets)],
});
