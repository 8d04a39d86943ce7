import { atMost, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./shrink-the-side.js")>(import.meta.url, {
  settings: { "spark.sql.autoBroadcastJoinThreshold": -1 },
  run: ({ hydrantParkers }, { tickets }) => hydrantParkers(tickets).collect(),
  expected(tickets) {
    const plates = new Set(
      tickets.filter((ticket) => ticket["Violation Code"] === "40").map((ticket) => ticket["Plate ID"]),
    );
    return [{ tickets: tickets.filter((ticket) => plates.has(ticket["Plate ID"])).length }];
  },
  budget: ({ tickets }) => [atMost.rowsBroadcast(tickets / 10), atMost.recordsShuffled(tickets / 10)],
});
