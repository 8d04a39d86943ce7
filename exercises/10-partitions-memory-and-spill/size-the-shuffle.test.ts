import { countsBy, gradeExercise, type Limit } from "shufflebook/grader";

const [CORES, TARGET] = [6, 70_000];

gradeExercise<typeof import("./size-the-shuffle.js")>(import.meta.url, {
  settings: { "spark.sql.adaptive.enabled": false },
  adjusts: ["spark.sql.shuffle.partitions"],
  run({ shufflePartitions }, { spark, tickets, bytes }) {
    spark.conf.set("spark.sql.shuffle.partitions", shufflePartitions(bytes, TARGET, CORES));
    return tickets.groupBy("Plate ID").count().collect();
  },
  expected: (tickets) => countsBy(tickets, "Plate ID"),
  budget({ bytes }) {
    const ofPartitions = (name: string, allowed: number, measure: (count: number) => number): Limit => ({
      name,
      allowed,
      measure: ({ jobs }) => measure(jobs[0].stages[1].metrics.numTasks),
    });
    return [
      ofPartitions("bytes in the average partition", TARGET, (count) => Math.ceil(bytes / count)),
      ofPartitions("waves", Math.ceil(bytes / TARGET / CORES), (count) => Math.ceil(count / CORES)),
      ofPartitions("cores idle in the last wave", 0, (count) => (CORES - (count % CORES)) % CORES),
    ];
  },
});
