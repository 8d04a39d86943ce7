import { atMost, gradeExercise, later } from "shufflebook/grader";

let format = "";

gradeExercise<typeof import("./choose-a-format.js")>(import.meta.url, {
  async run({ saveTickets }, { tickets, outputPath }) {
    format = await saveTickets(tickets, outputPath);
  },
  afterwards: ({ spark, outputPath }) =>
    spark.read.format(format).load(outputPath).groupBy("Vehicle Make").count().collect(),
  async answer({ spark, outputPath }) {
    return spark.read.format(format).load(outputPath).collect();
  },
  expected: (tickets) => tickets,
  budget: ({ bytes }) => [later("the report", atMost.bytesRead(bytes / 30))],
});
