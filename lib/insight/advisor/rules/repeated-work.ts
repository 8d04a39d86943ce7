import type { JobRecord } from "../../../records/job.js";
import { sumOf } from "../../../values/sum.js";
import { largest } from "../../statistics.js";
import { plural } from "../../units.js";
import {
  inputsOf,
  isInCache,
  operatorsAfter,
  placesIn,
  placesWith,
  rowsOfStage,
  workingStages,
  type Place,
} from "../places.js";
import { READINGS } from "../readings.js";
import { groupsOf } from "../reconcile.js";
import { FEW_ROWS, type JobRule, type StageShare, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

/** Actions that only look at a few rows or at the layout, and that are no reason to cache. */
const GLANCES = new Set(["show", "take", "isEmpty", "getNumPartitions", "partitionSizes", "sizeInMemory"]);

const trials = new WeakMap<JobRecord, readonly JobRecord[]>();

/** Marks jobs as one run of a comparison. A run repeats the other runs on purpose, so it is judged by itself. */
export function markAsTrial(jobs: readonly JobRecord[]): void {
  for (const job of jobs) trials.set(job, jobs);
}

/**
 * The DataFrames and RDDs that the job computed afresh, from the top down: a key that is the same in every job, and a
 * label.
 */
function workOf(job: JobRecord): Map<string, string> {
  if (GLANCES.has(job.action) || job.status === "failed") return new Map();
  const isFresh = (place: Place): boolean =>
    !isInCache(place) && Math.max(rowsOfStage(place.stage), place.operator.outputRows) >= FEW_ROWS;
  const places = placesIn(workingStages(job));
  const readsSource = places.some(
    (place) => (place.operator.role === "scan" || place.operator.role === "range") && isFresh(place),
  );
  const frames = readsSource ? (job.facts?.computedSteps ?? []) : [];
  const functions = placesWith(workingStages(job), "rddFunction").filter(
    (place) => !isInCache(place) && isFresh(inputsOf(place)[0]),
  );
  return new Map([
    ...frames.map(({ id, label }): [string, string] => [`frame ${id}`, `DataFrame (${label})`]),
    ...functions
      .toReversed()
      .map(({ facts, operator }): [string, string] => [`rdd ${facts.rddId}`, `RDD (${operator.name})`]),
  ]);
}

const MOST_JOBS_NAMED = 4;

const CACHING = {
  pyspark: "shared = df.select(...).cache()\n...\nshared.unpersist()",
  sql: "CACHE TABLE shared AS SELECT ...;\n...\nUNCACHE TABLE shared",
};

/** The job computed a DataFrame or an RDD that an earlier job had computed too. */
export const repeatedAcrossJobs: JobRule = {
  name: "repeated-work",
  needs: ["session"],
  standsAlone: true,
  inJob(job, { history }) {
    const own = workOf(job);
    const earlier =
      own.size === 0 ? [] : history.filter((other) => other.id < job.id && trials.get(other) === trials.get(job));
    const theirs = earlier.map(workOf);
    for (const [key, label] of own) {
      const ids = earlier.filter((_, index) => theirs[index].has(key)).map(({ id }) => id);
      if (ids.length === 0) continue;
      const named =
        ids.length > MOST_JOBS_NAMED
          ? plural(ids.length, "earlier job")
          : `job${ids.length > 1 ? "s" : ""} ${ids.join(", ")}`;
      const firstStages = job.stages.filter(({ parents }) => parents.length === 0);
      return [
        {
          evidence: `Job ${job.id} computed the same ${label} as ${named}, starting again from its source.`,
          fix: "Ask everything in one action, or cache() it before the first and unpersist() it after the last.",
          ...CACHING,
          ...READINGS.cache,
          stake: firstStages.flatMap((stage) => shareOf(stage, 0.5)),
        },
      ];
    }
    return [];
  },
};

/** Two scans are the price of a self-join, or of joining totals back, and a cache would cost about as much. */
const LEAST_SCANS = 3;
const LEAST_ROWS_REREAD = 10_000;

function udfsAfter(scan: Place): string[] {
  return operatorsAfter(scan).flatMap(({ facts }) =>
    facts?.kind === "udf" ? facts.calls.map(({ text }) => text) : [],
  );
}

/** Even two scans are too many if both go on to call the same UDF. */
function shareUdf([first, ...others]: readonly Place[]): boolean {
  return udfsAfter(first).some((call) => others.some((other) => udfsAfter(other).includes(call)));
}

/** What the scans of a table cost in each stage, beyond the one scan that is needed. */
function stakeOfScans(scans: readonly Place[]): StageShare[] {
  return groupsOf(scans, ({ stage }) => stage).flatMap((own) => {
    const { stage } = own[0];
    const shareOfRows = Math.min(1, sumOf(own, ({ operator }) => operator.outputRows) / rowsOfStage(stage));
    return shareOf(stage, 0.6 * shareOfRows * (1 - 1 / scans.length));
  });
}

/** One job read the same files several times, as it does when the arms of a union are built on one DataFrame. */
export const repeatedInJob: JobRule = {
  name: "repeated-work",
  needs: ["plan"],
  explains: ["tiny-tasks"],
  inJob(job, { isPlanOnly }) {
    // A limit reads its input in several rounds, each of which looks like a scan of its own.
    const isWhole = (scan: Place): boolean => !operatorsAfter(scan).some(({ role }) => role === "limit");
    const scans = placesWith(workingStages(job), "source").filter((scan) => isWhole(scan) && !isInCache(scan));
    const tables = groupsOf(scans, ({ facts }) => JSON.stringify([facts.name, facts.partitionFilters, facts.files]));
    return tables.flatMap((same): Suspicion[] => {
      const leastScans = shareUdf(same) ? 2 : LEAST_SCANS;
      const rows = sumOf(same, ({ operator }) => operator.outputRows);
      const once = largest(same.map(({ operator }) => operator.outputRows));
      const isReread = rows >= (leastScans - 0.5) * once && rows - once >= LEAST_ROWS_REREAD;
      if (same.length < leastScans || !(isReread || isPlanOnly)) return [];
      const { stage, operator } = same[same.length - 1];
      const counts = isPlanOnly ? "" : `, which read ${plural(rows, "row")} in all`;
      return [
        {
          evidence: `The plan has the same scan of ${operator.detail} ${same.length} times${counts}.`,
          fix: "A DataFrame or a CTE is computed afresh wherever it is used. In place of a union of filters, use one filter with isin() or when(), and in place of a union of selects, explode an array. Otherwise cache() the part that they share, with only the columns that they need.",
          ...CACHING,
          ...READINGS.repeatedScans,
          stage,
          operator,
          stake: stakeOfScans(same),
        },
      ];
    });
  },
};
