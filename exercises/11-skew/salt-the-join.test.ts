import type { DataFrame } from "shufflebook";
import { atMost, gradeExercise } from "shufflebook/grader";

let fines: DataFrame;

gradeExercise<typeof import("./salt-the-join.js")>(import.meta.url, {
  settings: {
    "spark.sql.autoBroadcastJoinThreshold": -1,
    "spark.sql.adaptive.enabled": false,
    "spark.sql.shuffle.partitions": 8,
  },
  async prepare({ tickets }) {
    const states = tickets.select("Registration State").distinct();
    fines = await states.selectExpr("*", "ascii(`Registration State`) fine").localCheckpoint();
  },
  run: ({ withFines }, { tickets }) => withFines(tickets, fines).collect(),
  expected: (tickets) =>
    tickets.map(({ "Summons Number": number, "Registration State": state }) => ({
      "Summons Number": number,
      "Registration State": state,
      fine: state.charCodeAt(0),
    })),
  budget: ({ tickets }) => [atMost.rowsInLargestTask(tickets / 3), atMost.rowsBroadcast(0)],
});
