// The model's arithmetic, on jobs with made-up times. `npm run bench:what-if` measures how true it is.
import { beforeEach, expect, test, vi } from "vitest";
import { whatIf } from "../../lib/api/what-if.js";
import { noMetrics, totalMetrics } from "../../lib/records/metrics.js";
import { testFolder, testSession } from "../support/spark.js";

const MB = 2 ** 20;
const spark = testSession();
const { file } = testFolder();
let log;
beforeEach(() => {
  log = vi.spyOn(console, "log").mockImplementation(() => {});
});

/** Stages that ran one after the other on two executors, with 5 ms of the driver's before each. */
function jobOf(...specs) {
  let clock = 0;
  const stages = specs.map(({ times, counters = {}, ...rest }, id) => {
    const start = clock + 5;
    const free = [start, start];
    const tasks = times.map((time, partition) => {
      const executor = Number(free[1] < free[0]);
      const metrics = { ...noMetrics(), ...counters, executorRunTime: time };
      const began = free[executor];
      free[executor] += time;
      return {
        stage: id,
        partition,
        status: "succeeded",
        start: began,
        end: free[executor],
        metrics,
      };
    });
    clock = Math.max(...free);
    return {
      id,
      kind: "shuffle",
      start,
      end: clock,
      tasks,
      metrics: totalMetrics(tasks),
      ...rest,
    };
  });
  return {
    id: 0,
    status: "succeeded",
    source: "local",
    cluster: { executors: ["0", "1"].map((id) => ({ id, cores: 1 })) },
    duration: clock,
    stages,
    tasks: stages.flatMap(({ tasks }) => tasks),
  };
}

test("tasks run in waves, and a stage lasts as long as its longest task however many cores there are", () => {
  const job = jobOf({ times: [100, 100, 100, 100] }, { times: [300, 10, 10] });
  const durationOn = (cluster) => whatIf(job, cluster).duration;
  expect(durationOn({})).toBe(job.duration);
  expect(
    [{ executors: 1 }, { executors: 2, cores: 2 }, { executors: 500 }, { dataMultiplier: 10 }].map(durationOn),
  ).toEqual([730, 410, 410, 5010]);
});

test("stages that ran side by side share the cores", () => {
  const job = jobOf({ times: [100] }, { times: [100], start: 5 });
  expect([1, 2].map((executors) => whatIf(job, { executors }).duration)).toEqual([210, 110]);
});

test("files are split again for the cores and the data", () => {
  const job = jobOf({
    times: [400, 400],
    cutting: { by: "splits", bytes: 80 * MB, leastBytes: 4 * MB, mostBytes: 128 * MB },
  });
  const stageOn = (cluster) => whatIf(job, cluster).stages.map(({ tasks, start, end }) => [tasks, end - start])[0];
  expect([{ executors: 8 }, { executors: 100 }, { executors: 10, dataMultiplier: 1.6e6 }].map(stageOn)).toEqual([
    [8, 100],
    [20, 40],
    [1e6, 1.28e8],
  ]);
});

test("merged shuffle partitions come apart on more cores, but a hot one does not", () => {
  const shuffle = { flows: [{ rows: [60, 10, 10, 10, 10] }] };
  const cutting = { by: "adaptive", stages: [0], leastBytes: MB, mostBytes: 64 * MB };
  const job = jobOf(
    { times: [1], shuffle },
    { times: [600, 400], counters: { shuffleTotalBytesRead: 50 * MB }, cutting },
  );
  expect(whatIf(job, { executors: 100 }).stages[1]).toMatchObject({ tasks: 5, longestTask: 600 });
});

test("the network and the disk are shared by an executor's tasks", () => {
  const job = jobOf({ times: [10, 10, 10, 10], counters: { shuffleTotalBytesRead: 2 * MB } });
  const longest = (cluster) => whatIf(job, cluster).stages[0].longestTask;
  const clusters = [
    { networkSpeed: "1m" },
    { networkSpeed: "1m", cores: 2 },
    { networkSpeed: "1m", executors: 1 },
    { diskSpeed: "4m" },
  ];
  expect(clusters.map(longest)).toEqual([1010, 2010, 10, 510]);
});

test("it calls itself a model, states its assumptions, and reports its error against a real run", () => {
  expect(whatIf(jobOf({ times: [100, 95] }), { executors: 1, against: { duration: 250 } }).error).toBeCloseTo(-0.2);
  expect(log.mock.lastCall[0]).toMatch(
    /^A model, not a measurement[^]*the model is 20% too low[^]*It assumes:[^]*The network adds no time/,
  );
});

test("a real job's scan and merged shuffle are cut again, and a coalesce is not", async () => {
  const rows = spark.read.schema("n INT").csv(file(Array.from({ length: 5000 }, (_, n) => n).join("\n")));
  const tasksOf = async (df) => {
    await df.collect();
    return spark
      .lastJob()
      .whatIf({ executors: 50, dataMultiplier: 1e5 })
      .stages.map(({ tasks }) => tasks);
  };
  const [scan, merged] = await tasksOf(rows.groupBy("n").count());
  expect([scan, merged > 50]).toEqual([50, true]);
  expect(await tasksOf(rows.coalesce(1))).toEqual([1]);
});

test.each([
  [{ executers: 3 }, 'The nearest is "executors"'],
  [{ executors: 0 }, "executors must be 1 or more"],
  [{ executors: 1e6 }, "up to 100000 cores"],
  [{ networkSpeed: "fast" }, "networkSpeed must be a number of bytes"],
  [{ dataMultiplier: -1 }, "above 0"],
  [{ against: 3 }, "must be a job"],
])("%o is refused", (cluster, message) => {
  expect(() => whatIf(jobOf({ times: [1] }), cluster)).toThrow(message);
});
