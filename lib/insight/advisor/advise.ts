import { ranOnServer, type JobRecord } from "../../records/job.js";
import type { Finding, Rule } from "./rule.js";
import { avoidableShuffle } from "./rules/avoidable-shuffle.js";
import { bucketingNotUsed } from "./rules/bucketing-not-used.js";
import { cacheNeverReused } from "./rules/cache-never-reused.js";
import { groupByKey } from "./rules/group-by-key.js";
import { ignoredHint } from "./rules/ignored-hint.js";
import { largeCollect } from "./rules/large-collect.js";
import { missedBroadcast } from "./rules/missed-broadcast.js";
import { repeatedWork } from "./rules/repeated-work.js";
import { skew } from "./rules/skew.js";
import { smallFiles } from "./rules/small-files.js";
import { spill } from "./rules/spill.js";
import { starvingCoalesce } from "./rules/starving-coalesce.js";
import { tinyTasks } from "./rules/tiny-tasks.js";
import { tooFewTasks } from "./rules/too-few-tasks.js";
import { udfBlocksPushdown } from "./rules/udf-blocks-pushdown.js";
import { unpartitionedWindow } from "./rules/unpartitioned-window.js";

/** The rules for the mistakes that tend to cost most come first. */
const RULES: readonly Rule[] = [
  skew,
  missedBroadcast,
  ignoredHint,
  bucketingNotUsed,
  avoidableShuffle,
  starvingCoalesce,
  unpartitionedWindow,
  tooFewTasks,
  spill,
  groupByKey,
  udfBlocksPushdown,
  repeatedWork,
  cacheNeverReused,
  largeCollect,
  smallFiles,
  tinyTasks,
];

/** Gives each rule's findings, without repeats. A job that failed gets none, since its counts stop short. */
export function advise(job: JobRecord, history: readonly JobRecord[]): Finding[] {
  if (job.status === "failed") return [];
  // The other rules need the tasks and the details of the plan, which a server does not report.
  const findings = (ranOnServer(job) ? [largeCollect] : RULES).flatMap((rule) => rule(job, history));
  return findings.filter(({ evidence }, index) => findings.findIndex((other) => other.evidence === evidence) === index);
}
