import { from, op } from "arquero";
import { atMost, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./leave-the-rows-there.js")>(import.meta.url, {
  run: ({ worstParking }, { tickets }) => worstParking(tickets),
  expected: (tickets) =>
    from(tickets.map((ticket) => ({ make: ticket["Vehicle Make"], far: Number(ticket["Feet From Curb"]) })))
      .groupby("make")
      .rollup({ count: op.count(), feet: op.max("far") })
      .objects(),
  budget: ({ answerRows }) => [atMost.rowsToDriver(answerRows)],
});
