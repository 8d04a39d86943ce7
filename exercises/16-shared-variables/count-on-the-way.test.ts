import { atMost, countsBy, gradeExercise } from "shufflebook/grader";

let rejected = 0;

gradeExercise<typeof import("./count-on-the-way.js")>(import.meta.url, {
  async run({ saveDated }, { tickets, outputPath }) {
    rejected = await saveDated(
      tickets.rdd.map((ticket) => Number(ticket["Vehicle Year"])),
      outputPath,
    );
  },
  async answer({ spark, outputPath }) {
    const saved = await spark.read.text(outputPath).toDF("Vehicle Year").groupBy("Vehicle Year").count().collect();
    return [...saved, { "Vehicle Year": "0", count: rejected }];
  },
  expected: (tickets) => countsBy(tickets, "Vehicle Year"),
  budget: ({ tickets }) => [atMost.recordsRead(tickets), atMost.bytesCached(0)],
});
