import { F } from "shufflebook";
import { honest, overBudget, wrongRows } from "./reasons.js";

const tasksOf = ({ jobs }) => jobs.flatMap(({ tasks }) => tasks);

/** Goes by all the words of some jobs and their tasks. */
function ownerByWords(jobs) {
  const ofTasks = JSON.stringify(tasksOf({ jobs }).map(({ log }) => log.failure));
  if (ofTasks.includes("Unable to allocate")) return "python";
  if (ofTasks.includes("137")) return "overhead";
  if (ofTasks.includes("Java heap space")) return "executor";
  return jobs.some(({ log }) => log.failure?.includes("Java heap space")) ? "driver" : "nobody";
}

const REASON_OF_KIND = { exception: "threw", executorLost: "died", fetchFailed: "fetchFailed", killed: "outrun" };

/** `groups` holds the tasks among which a partition's number is taken to mean one partition. */
function wasteAmong(groups) {
  const waste = { threw: 0, died: 0, fetchFailed: 0, outrun: 0, repeated: 0 };
  for (const { tasks } of groups) {
    const finished = new Set();
    for (const { log, partition } of tasks) {
      if (log.failure) waste[REASON_OF_KIND[log.failure.kind]]++;
      else if (finished.has(partition)) waste.repeated++;
      else finished.add(partition);
    }
  }
  return waste;
}

const county = F.col("county");
const countiesOf = (tickets) => tickets.select(F.col("Violation County").alias("county"));
const correct = (rows, [wrong, right]) =>
  rows.withColumn("county", F.when(county.equalTo(wrong), right).otherwise(county));

export default {
  "whose-memory": [
    honest("other words, and only those of jobs and tasks", ({ jobs }) => ownerByWords(jobs)),
    wrongRows("only the queries that failed", ({ jobs }) => ownerByWords(jobs.filter(({ log }) => log.failure))),
    wrongRows("any executor that was removed", ({ jobs, executors }) =>
      ownerByWords(jobs) === "nobody" && executors.some(({ removalReason }) => removalReason)
        ? "overhead"
        : ownerByWords(jobs),
    ),
  ],
  "count-the-waste": [
    honest("one pass over each stage", ({ jobs }) => wasteAmong(jobs.flatMap(({ stages }) => stages))),
    wrongRows("the partitions of a query's stages mixed up", ({ jobs }) => wasteAmong(jobs)),
  ],
  "flatten-the-loop": [
    honest("counting first, and correcting the subtotals", (tickets, corrections) =>
      corrections
        .reduce(correct, countiesOf(tickets).groupBy("county").count())
        .groupBy("county")
        .agg(F.sum("count").alias("count")),
    ),
    wrongRows("the first correction that matches, and no more", (tickets, corrections) => {
      const matches = corrections.map(([wrong, right]) => F.when(county.equalTo(wrong), right));
      return countiesOf(tickets)
        .groupBy(F.coalesce(...matches, county).alias("county"))
        .count();
    }),
    overBudget("the same loop over a cache", "tasks", (tickets, corrections) => {
      function splitAndCorrect(rows, [wrong, right]) {
        const isWrong = county.eqNullSafe(wrong);
        return rows.filter(F.not(isWrong)).union(rows.filter(isWrong).withColumn("county", F.lit(right)));
      }
      return corrections.reduce(splitAndCorrect, countiesOf(tickets).cache()).groupBy("county").count();
    }),
  ],
};
