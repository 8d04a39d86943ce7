import { atMost, countsBy, gradeExercise, later } from "shufflebook/grader";

gradeExercise<typeof import("./one-slow-task.js")>(import.meta.url, {
  run: ({ saveTickets }, { tickets }) => saveTickets(tickets, "tickets"),
  afterwards: ({ spark }) => spark.table("tickets").groupBy("Registration State", "Plate ID").count().collect(),
  expected: (tickets) => countsBy(tickets, "Registration State", "Plate ID"),
  budget: ({ tickets }) => [
    later("the report", atMost.shuffles(0)),
    later("the report", atMost.rowsInLargestTask(tickets / 4)),
  ],
});
