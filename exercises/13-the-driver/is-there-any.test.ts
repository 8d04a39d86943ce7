import { F } from "shufflebook";
import { atMost, gradeExercise } from "shufflebook/grader";

const TYPES = ["PAS", "COM", "OMT"];

/** Each data set lacks another of them, so that the answers cannot be known in advance. */
const lackedBy = (tickets: number) => TYPES[Math.floor(tickets / 1000) % TYPES.length];
let lacking: string;

gradeExercise<typeof import("./is-there-any.js")>(import.meta.url, {
  async prepare({ tickets }) {
    lacking = lackedBy(await tickets.count());
  },
  async run({ hasPlateType }, { tickets }) {
    const others = tickets.withColumn("Plate Type", F.replace("Plate Type", F.lit(lacking), F.lit("other")));
    const answers = [];
    for (const type of TYPES) answers.push({ type, isThere: await hasPlateType(others, type) });
    return answers;
  },
  expected: (tickets) => TYPES.map((type) => ({ type, isThere: type !== lackedBy(tickets.length) })),
  budget: ({ tickets }) => [atMost.recordsRead(1.5 * tickets)],
});
