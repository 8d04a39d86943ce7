import { atMost, gradeExercise } from "shufflebook/grader";

const HOUSES = 3000;

gradeExercise<typeof import("./set-the-nulls-aside.js")>(import.meta.url, {
  settings: {
    "spark.sql.autoBroadcastJoinThreshold": -1,
    "spark.sql.adaptive.enabled": false,
    "spark.sql.shuffle.partitions": 16,
  },
  run({ withOwners }, { spark, tickets }) {
    const houses = spark.range(HOUSES).selectExpr("string(id) `House Number`", "concat('owner ', id) owner");
    return withOwners(tickets, houses).collect();
  },
  expected: (tickets) =>
    tickets.map(({ "Summons Number": number, "House Number": house }) => ({
      "Summons Number": number,
      "House Number": house,
      owner: /^\d+$/.test(house) && Number(house) < HOUSES ? `owner ${house}` : null,
    })),
  budget: ({ tickets }) => [atMost.rowsInLargestTask(Math.max(tickets / 8, HOUSES / 2)), atMost.rowsBroadcast(0)],
});
