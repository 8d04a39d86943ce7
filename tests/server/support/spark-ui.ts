import { expect } from "vitest";
import { JobHistory } from "../../../lib/cluster/job-history.js";
import { sum } from "../../../lib/values/sum.js";
import { server } from "./both.js";

const get = async (path) => (await fetch(`${server.ui}/api/v1/applications${path}`)).json();

/** The id of the last stage, once the Spark UI has heard of all that has run. The UI gets events in order, so it waits for a marker job. */
async function lastStage(spark, application) {
  const [before] = await get(`/${application}/jobs`);
  await spark.range(0, 1, 1, 7).collect();
  // The marker is the test's own job. A grader would take it for the learner's, run in a session where nothing is counted.
  JobHistory.jobsEverRun--;
  let last;
  const hasMarker = async () => {
    [last] = await get(`/${application}/jobs`);
    return last?.jobId > (before?.jobId ?? -1) && last.numTasks === 7 && last.status === "SUCCEEDED";
  };
  await expect.poll(hasMarker, { timeout: 30_000, interval: 20 }).toBe(true);
  return last.stageIds[0];
}

/** What `work` gives, and what the Spark UI counted meanwhile, under the names that budgets use. `spark` is another session. */
export async function withUiCounters(spark, work) {
  const [{ id }] = await get("");
  const first = await lastStage(spark, id);
  const result = await work();
  const last = await lastStage(spark, id);
  const ran = (await get(`/${id}/stages?status=complete`)).filter(({ stageId }) => stageId > first && stageId < last);
  const tasksOf = ({ stageId }) => get(`/${id}/stages/${stageId}/0/taskList?length=10000`);
  const tasks = (await Promise.all(ran.map(tasksOf))).flat().map(({ taskMetrics }) => taskMetrics);
  const counters = {
    tasks: tasks.length,
    shuffles: ran.filter(({ shuffleWriteRecords }) => shuffleWriteRecords > 0).length,
    "records read": sum(ran.map(({ inputRecords }) => inputRecords)),
    "bytes read": sum(ran.map(({ inputBytes }) => inputBytes)),
    "most bytes read": Math.max(...tasks.map(({ inputMetrics }) => inputMetrics.bytesRead)),
    "records shuffled": sum(ran.map(({ shuffleWriteRecords }) => shuffleWriteRecords)),
    "rows into the largest task": Math.max(
      ...tasks.map(({ inputMetrics, shuffleReadMetrics }) => inputMetrics.recordsRead + shuffleReadMetrics.recordsRead),
    ),
    // A task that writes one file.
    "rows in the largest file": Math.max(...tasks.map(({ outputMetrics }) => outputMetrics.recordsWritten)),
  };
  return [result, counters];
}
