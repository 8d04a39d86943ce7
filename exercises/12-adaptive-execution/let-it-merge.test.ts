import { atMost, countsBy, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./let-it-merge.js")>(import.meta.url, {
  run: ({ daysTicketed }, { tickets }) => daysTicketed(tickets).collect(),
  expected: (tickets) => countsBy(countsBy(tickets, "Plate ID", "Issue Date"), "Plate ID"),
  budget: () => [atMost.tasks(30), atMost.shuffles(1)],
});
