import { atMost, countsBy, gradeExercise, later } from "shufflebook/grader";

gradeExercise<typeof import("./a-flood-of-bucket-files.js")>(import.meta.url, {
  run: ({ saveTickets }, { tickets }) => saveTickets(tickets, "tickets"),
  afterwards: ({ spark }) => spark.table("tickets").groupBy("Plate ID").count().collect(),
  expected: (tickets) => countsBy(tickets, "Plate ID"),
  budget: ({ tickets }) => [
    atMost.filesWritten(16),
    atMost.rowsInLargestTask(tickets / 4),
    later("the report", atMost.recordsShuffled(0)),
  ],
});
