// Lesson 21's graders, against answers that break their rules. The answers that a learner might write are in tests/workbook/answers/.
import { afterAll, expect, test } from "vitest";
import { SparkSession } from "../../dist/index.js";
import { DATA_SETS } from "../../dist/workbook/harness/data-sets.js";
import { Trials } from "../../dist/workbook/harness/trial.js";
import { loadExercise } from "../support/graders.js";

const trials = new Trials();
afterAll(() => trials.close());

async function trialOf(name, code) {
  const { grader } = await loadExercise({ topic: "21-build-it-yourself", name });
  return trials.run(grader, code, DATA_SETS[1]);
}

test("an answer may not hand the work to the engine", async () => {
  const spark = SparkSession.builder().master("local[1]").create();
  const coalesce = (tables, count) => spark.fromPartitions(tables).coalesce(count).partitions();
  try {
    await expect(trialOf("write-a-coalesce", { coalesce })).rejects.toThrow("A job ran in a session of your own");
  } finally {
    await spark.stop();
  }
});

test("a reduce task may not get its rows past the count", async () => {
  let unsent;
  const mapTask = (table, _, count) => {
    unsent = table;
    return Array(count).fill(table.slice(0, 0));
  };
  await expect(trialOf("write-a-shuffle", { mapTask, reduceTask: () => unsent })).rejects.toThrow("none of its blocks");
});

test("an answer of the wrong shape is told what to give", async () => {
  const broadcastJoin = ([first]) => first;
  await expect(trialOf("write-a-broadcast-join", { broadcastJoin })).rejects.toThrow("an array of Arquero tables");
});
