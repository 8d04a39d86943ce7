import { atMost, countsBy, gradeExercise } from "shufflebook/grader";

const JAVASCRIPT = /^(BatchEvalJS|MapInArquero|ExistingRDD|rdd)$/;

gradeExercise<typeof import("./ready-for-a-cluster.js")>(import.meta.url, {
  run: ({ afternoonsByCounty }, { tickets }) => afternoonsByCounty(tickets).collect(),
  expected: (tickets) =>
    countsBy(
      tickets
        .filter((ticket) => ticket["Violation Time"]?.endsWith("P"))
        .map((ticket) => ({ county: ticket["Violation County"] ?? "camera" })),
      "county",
    ),
  budget: () => [
    atMost.udfCalls(0),
    {
      name: "operators that run JavaScript",
      allowed: 0,
      measure: ({ jobs }) =>
        jobs
          .flatMap(({ stages }) => stages.flatMap(({ operators }) => operators))
          .filter(({ name }) => JAVASCRIPT.test(name)).length,
    },
  ],
});
