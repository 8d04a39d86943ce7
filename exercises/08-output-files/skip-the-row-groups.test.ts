import { F } from "shufflebook";
import { atMost, gradeExercise, later } from "shufflebook/grader";

let plate = "";

gradeExercise<typeof import("./skip-the-row-groups.js")>(import.meta.url, {
  async prepare({ tickets }) {
    plate = String((await tickets.take(100))[99]["Plate ID"]);
  },
  run: ({ saveForLookups }, { tickets, outputPath }) => saveForLookups(tickets, outputPath),
  afterwards: ({ spark, outputPath }) =>
    spark.read.parquet(outputPath).filter(F.col("Plate ID").equalTo(plate)).collect(),
  answer: ({ spark, outputPath }) => spark.read.parquet(outputPath).collect(),
  expected: (tickets) => tickets,
  budget: ({ tickets }) => [later("the lookup", atMost.recordsRead(tickets / 10)), atMost.filesLeft(4)],
});
