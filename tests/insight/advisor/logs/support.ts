// Made-up event logs, for the edges of each rule, and sizes that one machine cannot reach. Each is a plain run whose events are then edited.
import { expect } from "vitest";
import { parseEventLog } from "../../../../lib/event-log/parse.js";
import { adviseApplication } from "../../../../lib/insight/advisor/advise.js";
import { eventsOf, type RunSpec } from "../../support/made-up-log.js";
import { expectLink } from "../support.js";

export const GIB = 2 ** 30;

/** The findings of an application, each of which must be whole. */
export async function checkedFindings(application) {
  const findings = adviseApplication(application);
  for (const finding of findings) {
    await expectLink(finding);
    expect(finding.pyspark).toMatch(/\w/);
    expect(JSON.stringify(finding)).not.toMatch(/NaN|undefined|unavailable/);
  }
  return findings;
}

/** An edit changes an event in place, or gives the events to put in its place. */
export async function findingsOf(run: RunSpec, ...edits) {
  const events = edits.reduce((all, edit) => all.flatMap((event) => edit(event) ?? event), [...eventsOf(run)]);
  const text = events.map((event) => `${JSON.stringify(event)}\n`).join("");
  return checkedFindings(await parseEventLog([{ name: "log", bytes: [Buffer.from(text)] }]));
}

export const on = (name, edit) => (event) => (event.Event.endsWith(name) ? edit(event) : undefined);

/** Sets counters of each task that ends. `metricsOf` is given the task's counters and its description. */
export const withMetrics = (metricsOf) =>
  on("TaskEnd", (event) => {
    Object.assign(event["Task Metrics"], metricsOf(event["Task Metrics"], event["Task Info"], event["Stage ID"]));
  });

/** Gives every task the same input, however long it takes. */
export const EVEN_INPUT = withMetrics(() => ({ "Input Metrics": { "Bytes Read": 1e8, "Records Read": 1e6 } }));

export const withHeapPeak = (bytes) =>
  on("TaskEnd", (event) => {
    event["Task Executor Metrics"] = { JVMHeapMemory: bytes };
  });

/** Puts a failed attempt of the same length before each task, or each that `fails`. */
export const withFailures = (reason, fails?) =>
  on("TaskEnd", (event) => {
    const task = event["Task Info"];
    if (fails && !fails(task)) return undefined;
    const first = { ...task, "Task ID": -1 - task["Task ID"] };
    return [
      { ...event, Event: "SparkListenerTaskStart", "Task Info": first },
      { ...event, "Task End Reason": reason, "Task Info": first },
      { ...event, "Task Info": { ...task, Attempt: 1 } },
    ];
  });

export const exception = (name, description) => ({
  Reason: "ExceptionFailure",
  "Class Name": name,
  Description: description,
});

export const executorLoss = (why) => ({ Reason: "ExecutorLostFailure", "Executor ID": "1", "Loss Reason": why });

/** Removes executor 1 just before the job ends. */
export const withRemoval = (why) =>
  on("JobEnd", (event) => [
    {
      Event: "SparkListenerExecutorRemoved",
      Timestamp: event["Completion Time"] - 1,
      "Executor ID": "1",
      "Removed Reason": why,
    },
    event,
  ]);

export const rulesOf = (findings) => findings.map(({ rule }) => rule);
