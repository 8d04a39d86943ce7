import { atMost, countsBy, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./too-late-a-broadcast.js")>(import.meta.url, {
  settings: { "spark.sql.autoBroadcastJoinThreshold": "20k" },
  run: ({ visitorsFromTexas }, { tickets }) => visitorsFromTexas(tickets).collect(),
  expected(tickets) {
    const texans = tickets.filter((ticket) => ticket["Registration State"] === "TX");
    const pairs = texans.flatMap((one) => texans.filter((other) => other["Plate ID"] === one["Plate ID"]));
    return countsBy(pairs, "Vehicle Make");
  },
  budget: ({ tickets }) => [atMost.recordsShuffled(tickets / 10)],
});
