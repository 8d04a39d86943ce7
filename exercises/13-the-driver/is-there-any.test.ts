import { atMost, gradeExercise } from "shufflebook/grader";

const TYPES = ["PAS", "COM", "OMT", "no such type"];

gradeExercise<typeof import("./is-there-any.js")>(import.meta.url, {
  async run({ hasPlateType }, { tickets }) {
    const answers = [];
    for (const type of TYPES) answers.push({ type, isThere: await hasPlateType(tickets, type) });
    return answers;
  },
  expected: (tickets) =>
    TYPES.map((type) => ({ type, isThere: tickets.some((ticket) => ticket["Plate Type"] === type) })),
  budget: ({ tickets }) => [atMost.recordsRead(1.5 * tickets)],
});
