// The advisor on logs of real Spark. Their times are noisy, so a cost is a count wherever one shows the fault.
import { readdirSync, readFileSync } from "node:fs";
import { decompress } from "fzstd";
import { describe, expect, it } from "vitest";
import { readApplication } from "../../../../lib/event-log/files.js";
import { LOG_RULES } from "../../../../lib/insight/advisor/rules/logs/index.js";
import { coreUseOf } from "../../../../lib/insight/time/idle-cores.js";
import { sumOf } from "../../../../lib/values/sum.js";
import { checkedFindings, rulesOf } from "./support.js";

const FOLDER = "data/event-logs";
const open = (name) => readApplication(`${FOLDER}/${name}.zstd`, {});
const findingsIn = async (name) => checkedFindings(await open(name));

const tasksOf = ({ jobs }) => jobs.flatMap(({ tasks }) => tasks);
const operatorsOf = ({ jobs }) => jobs.flatMap(({ stages }) => stages.flatMap(({ operators }) => operators));
const most = (items, figure) => Math.max(0, ...items.map(figure));
const largestTask = (counter) => (application) => most(tasksOf(application), ({ metrics }) => metrics[counter]);
const largestOf =
  (role, figure = "outputRows") =>
  (application) =>
    most(operatorsOf(application), (operator) => (operator.role === role ? operator[figure] : 0));
const failedTasks = (application) => tasksOf(application).filter(({ status }) => status === "failed").length;
const failedJobs = ({ jobs }) => jobs.filter(({ status }) => status === "failed").length;
const runTime = ({ metrics }) => metrics.executorRunTime;
const lastQueryTime = ({ jobs }) => jobs.at(-1).duration;
const fetchWait = ({ loggedMetrics }) => loggedMetrics.shuffleFetchWaitTime;

/** The settings in a finding's sketch, for launch or for a session. */
function settingsIn({ sql }) {
  const settings = [...sql.matchAll(/(?:--conf|SET) ([\w.]+) ?= ?(\S+)/g)];
  return Object.fromEntries(settings.map(([, name, value]) => [name, value]));
}

/**
 * Each fault has a log, and its fix another. With `isBySettings`, the fix is the very settings that the finding's
 * sketch gives. `beside` names the rules of any further findings.
 */
const PAIRS = [
  {
    name: "refunds",
    rule: "failed-job",
    evidence: /1 of 4 tasks failed.*ANSI.*CAST_INVALID_INPUT.*'N\/A'/,
    fix: /try_cast/,
    cost: failedTasks,
  },
  {
    name: "camera-notices",
    rule: "skew",
    evidence: /1,170,252 rows.*plate_read/,
    fix: /placeholder, set those rows aside/,
    cost: largestTask("shuffleRecordsRead"),
  },
  {
    name: "repeat-offenders",
    rule: "spill",
    evidence: /4 of 4 tasks/,
    fix: /raise spark.sql.shuffle.partitions to about 24\b/,
    cost: ({ metrics }) => metrics.diskBytesSpilled,
  },
  {
    name: "surcharges",
    rule: "exploding-join",
    evidence: /96,000,000 rows/,
    fix: /aggregate one side to a row for each key/,
    cost: largestOf("broadcastJoin"),
  },
  {
    name: "street-report",
    rule: "python-udf",
    evidence: /1,600,000 rows/,
    fix: /built-in functions/,
    cost: runTime,
  },
  {
    name: "vendor-import",
    rule: "too-few-tasks",
    evidence: /1 of the 4 cores/,
    fix: /gzip/,
    cost: largestTask("recordsRead"),
  },
  {
    name: "account-history",
    rule: "oversized-broadcast",
    evidence: /1,600,000 rows in 288.0 MiB, to meet 80,000 rows/,
    fix: /Broadcast the left side/,
    cost: largestOf("broadcastRead", "outputBytes"),
  },
  {
    name: "audit",
    rule: "repeated-work",
    evidence: /^4 actions/,
    fix: /cache\(\)/,
    cost: ({ metrics }) => metrics.shuffleRecordsWritten,
  },
  {
    name: "watch-list",
    rule: "long-filter",
    evidence: /1,600,000 rows/,
    fix: /broadcast semi join/,
    cost: ({ loggedMetrics }) => loggedMetrics.executorCpuTime,
  },
  {
    name: "yearly-total",
    rule: "cache-never-reused",
    evidence: /1,600,000 rows/,
    fix: /Drop the cache/,
    cost: ({ loggedMetrics }) => loggedMetrics.executorCpuTime,
  },
  {
    name: "state-shares",
    rule: "skew",
    evidence: /2,000,000 rows, which is all of them.*state/,
    fix: /broadcast the totals back/,
    cost: largestTask("shuffleRecordsRead"),
  },
  {
    name: "owner-lookup",
    rule: "python-udf",
    evidence: /10,000 rows.*pace of a loop/,
    fix: /whole columns, with no apply/,
    cost: runTime,
  },
  {
    name: "fine-gaps",
    rule: "python-udf",
    evidence: /32,000 rows.*each group/,
    fix: /a window can say it/,
    cost: runTime,
  },
  {
    name: "video-checksums",
    rule: "large-partitions",
    evidence: /5.3 GiB/,
    fix: /maxPartitionBytes to about 256m/,
    isBySettings: true,
    cost: largestTask("bytesRead"),
  },
  {
    name: "registry-check",
    rule: "retried-tasks",
    evidence: /4 task attempts failed.*TimeoutError/,
    fix: /retry that one call/,
    cost: failedTasks,
  },
  {
    name: "address-check",
    rule: "slow-task",
    evidence: /partition 8/,
    fix: /give outside calls a timeout/,
    cost: (application) => runTime(tasksOf(application).find(({ partition }) => partition === 8)),
  },
  {
    name: "reminders",
    rule: "driver-time",
    evidence: /No stage ran for .* before/,
    fix: /Hand work on rows to the executors/,
    cost: ({ duration }) => duration,
  },
  {
    name: "code-counts",
    rule: "many-small-jobs",
    evidence: /^24 queries/,
    fix: /one query, with groupBy/,
    cost: ({ metrics }) => metrics.recordsRead,
  },
  { name: "permit-renewals", rule: "slow-host", evidence: /host 127.0.0.11/, fix: /replace it/, cost: lastQueryTime },
  {
    name: "appeal-letters",
    rule: "fetch-wait",
    evidence: /47.6 MiB of shuffle data/,
    fix: /drop columns before the shuffle/,
    cost: fetchWait,
  },
  {
    name: "zone-lookup",
    rule: "garbage-collection",
    evidence: /of 512.0 MiB/,
    fix: /larger spark.executor.memory/,
    isBySettings: true,
    cost: ({ metrics }) => metrics.gcTime,
  },
  {
    name: "photo-archive",
    rule: "lost-executors",
    evidence: /lost 1 executor.*killed from outside.*137/,
    fix: /raise spark.executor.memoryOverhead/,
    isBySettings: true,
    cost: failedTasks,
  },
  {
    name: "photo-archive-no-retries",
    fixedName: "photo-archive-fixed",
    rule: "failed-job",
    evidence: /killed from outside.*137/,
    fix: /raise spark.executor.memoryOverhead/,
    isBySettings: true,
    cost: failedJobs,
  },
  {
    name: "photo-scores",
    rule: "failed-job",
    evidence: /Python worker ran out of memory.*_ArrayMemoryError/,
    fix: /smaller Arrow batches/,
    isBySettings: true,
    cost: failedJobs,
  },
  {
    name: "evidence-export",
    rule: "failed-job",
    evidence: /The driver ran out of heap/,
    fix: /aggregate or write it instead/,
    beside: ["large-collect"],
    cost: failedJobs,
  },
  {
    name: "tariff-lookup",
    rule: "low-memory",
    evidence: /of its 512.0 MiB/,
    fix: /raise spark.executor.memory to about 1g/,
    isBySettings: true,
    cost: ({ metrics }) => metrics.gcTime,
  },
  {
    name: "meter-readings",
    rule: "unused-memory",
    evidence: /heap of 8.0 GiB/,
    fix: /lower spark.executor.memory to about 2g/,
    isBySettings: true,
    cost: ({ executors }) => sumOf(executors, ({ memory }) => memory),
  },
  {
    name: "analysts-notebook",
    rule: "idle-cores",
    evidence: /up to 16 cores/,
    fix: /Turn on dynamic allocation/,
    isBySettings: true,
    cost(application) {
      const { available, busy } = coreUseOf(application);
      return available - busy;
    },
  },
];

it("every rule for logs has a recorded fault and its fix", () => {
  expect(PAIRS.map(({ rule }) => rule)).toEqual(expect.arrayContaining(LOG_RULES.map(({ name }) => name)));
});

describe("a recorded fault", () => {
  it.each(PAIRS)("in $name is $rule, and its fix cures it", async (pair) => {
    const { name, fixedName = `${name}-fixed`, rule, evidence, fix, isBySettings, beside = [], cost } = pair;
    const slow = await open(name);
    const fixed = await open(fixedName);
    const findings = await checkedFindings(slow);
    // SQL has no way to retry a call.
    const sketch = rule === "retried-tasks" ? {} : { sql: expect.any(String) };
    expect(findings).toMatchObject([
      { rule, evidence: expect.stringMatching(evidence), fix: expect.stringMatching(fix), ...sketch },
      ...beside.map((other) => ({ rule: other })),
    ]);
    if (!LOG_RULES.find((each) => each.name === rule)?.savesNoTime) {
      expect(findings[0].timeAtStake).toBeGreaterThan(0);
      expect(findings[0].timeAtStake).toBeLessThan(slow.duration);
    }
    if (isBySettings) {
      expect(settingsIn(findings[0])).not.toEqual({});
      expect(fixed.settings).toMatchObject(settingsIn(findings[0]));
    }
    expect(await checkedFindings(fixed)).toEqual([]);
    expect(cost(fixed)).toBeLessThan(cost(slow) / 2);
  });

  it("of a slow host is eased by speculation, which is then not advised again", async () => {
    const slow = await open("permit-renewals");
    const eased = await open("permit-renewals-speculative");
    const [finding] = await checkedFindings(slow);
    expect(settingsIn(finding)).toEqual({ "spark.speculation": eased.settings["spark.speculation"] });
    expect(lastQueryTime(eased)).toBeLessThan(lastQueryTime(slow) / 2);
    expect(await checkedFindings(eased)).toMatchObject([
      { rule: "slow-host", fix: expect.stringContaining("Speculation is on") },
    ]);
  });

  it("of a slow network is eased by zstd, but less than by dropping a column", async () => {
    const logs = await Promise.all(["", "-compressed", "-fixed"].map((suffix) => open(`appeal-letters${suffix}`)));
    const [slow, compressed, narrowed] = logs.map(fetchWait);
    expect(logs[1].settings["spark.io.compression.codec"]).toBe("zstd");
    expect(compressed).toBeLessThan(slow);
    expect(narrowed).toBeLessThan(compressed / 2);
  });

  it("on the bad night is skew in the query whose plan changed", async () => {
    const application = await open("billing-tuesday");
    const findings = await checkedFindings(application);
    expect(rulesOf(findings)).toEqual(["skew"]);
    expect(application.jobs[findings[0].job].log.description).toBe("Bills");
  });

  it("is told apart from five others that fail a query", async () => {
    const application = await open("scratchpad");
    const findings = await checkedFindings(application);
    const byQuery = findings.map(({ job, evidence }) => [application.jobs[job].log.description, evidence]);
    expect(rulesOf(findings)).toEqual(new Array(6).fill("failed-job"));
    expect(Object.fromEntries(byQuery)).toEqual({
      Rates: expect.stringMatching(/own code raised.*KeyError: 1 \(\/jobs\/applications.py, line \d+\)/),
      Decode: expect.stringContaining("A Python worker died"),
      "Fetch owners": expect.stringContaining("sent the driver more than it accepts"),
      "Read the copy": expect.stringContaining("A file was not there"),
      "Look up": expect.stringContaining("broadcast took too long"),
      Wait: expect.stringContaining("It was cancelled"),
    });
  });

  it("that killed an executor is found though the job succeeded", async () => {
    expect(await findingsIn("plate-index")).toMatchObject([
      { rule: "lost-executors", evidence: expect.stringMatching(/lost 1 executor.*killed from outside.*137/) },
    ]);
  });

  it("that overflowed an executor's heap is not blamed on the driver", async () => {
    expect(await findingsIn("street-lists")).toMatchObject([
      {
        rule: "failed-job",
        evidence: expect.stringContaining("An executor ran out of heap"),
        pyspark: expect.stringContaining("spark.executor.memory=1g"),
      },
    ]);
  });
});

it.each(["weekly-totals", "billing-monday"])("the healthy run %s has no finding", async (name) => {
  expect(await findingsIn(name)).toEqual([]);
});

it("no recording tells of the machine that made it", () => {
  const names = readdirSync(FOLDER).filter((name) => name.endsWith(".zstd"));
  expect(names.length).toBeGreaterThan(2 * PAIRS.length);
  for (const name of names) {
    const text = Buffer.from(decompress(readFileSync(`${FOLDER}/${name}`))).toString();
    const folders = text.match(/(?<=file:\/*|["'\s[])\/\w+(?=\/)/g) ?? [];
    expect(
      folders.filter((folder) => !["/data", "/jobs", "/opt", "/scratch"].includes(folder)),
      name,
    ).toEqual([]);
    expect(text, name).toContain('"System Properties":{},"Metrics Properties":{},"Classpath Entries":{}');
    expect(text, name).toContain('"User":"analyst"');
  }
});
