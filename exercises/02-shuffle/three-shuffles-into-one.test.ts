import { from, op } from "arquero";
import { atMost, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./three-shuffles-into-one.js")>(import.meta.url, {
  run: ({ streetHabits }, { tickets }) => streetHabits(tickets).collect(),
  expected: (tickets) =>
    from([...tickets])
      .groupby("Plate ID", "Street Name")
      .rollup({ days: op.distinct("Issue Date") })
      .groupby("Plate ID")
      .rollup({ streets: op.count(), "most days": op.max("days") })
      .objects(),
  budget: ({ tickets }) => [atMost.shuffles(1), atMost.rowsInLargestTask(tickets * 0.6)],
});
