// A log does not say which DataFrames its queries share. But two stages that pass the same operators and give the very
// same counts of rows and bytes did the same work.
import type { LoggedJob } from "../../../../records/application.js";
import type { StageRecord } from "../../../../records/job.js";
import { sumOf } from "../../../../values/sum.js";
import { jobName } from "../../../job/name.js";
import { plural } from "../../../units.js";
import { placesWith, rowsOfStage, workingStages } from "../../places.js";
import { READINGS } from "../../readings.js";
import { groupsOf } from "../../reconcile.js";
import type { ApplicationRule, Suspicion } from "../../rule.js";
import { shareOf, timeOfStage } from "../../stakes.js";
import { someOf } from "./common.js";

const LEAST_ROWS = 10_000;
/** Filling a cache costs about as much as doing plain work once more. */
const LEAST_RUNS = 3;
/** Reading Parquet again is about as quick as reading a cache. These must be parsed or fetched each time. */
const COSTLY_FORMATS = ["csv", "json", "xml", "text", "jdbc"];

/** A piece of work in one stage. Equal pieces have equal keys. */
interface Work {
  readonly job: LoggedJob;
  readonly stage: StageRecord;
  readonly key: string;
  readonly what: string;
  /** About how much of the stage's time it took. */
  readonly share: number;
  readonly leastRuns: number;
}

function workIn(job: LoggedJob, stage: StageRecord): Work[] {
  const { metrics, operators, log } = stage;
  const { recordsRead, shuffleRecordsRead, shuffleRecordsWritten, shuffleBytesWritten } = metrics;
  if (log?.status !== "succeeded" || log.cachedRdds.length > 0 || !(recordsRead + shuffleRecordsRead >= LEAST_ROWS)) {
    return [];
  }
  const work = (key: unknown[], what: string, share: number, leastRuns = LEAST_RUNS): Work => ({
    job,
    stage,
    key: JSON.stringify(key),
    what,
    share,
    leastRuns,
  });
  const steps = operators.map(({ name, detail }) => [name, detail]);
  const counts = [recordsRead, shuffleRecordsRead, shuffleRecordsWritten, shuffleBytesWritten];
  const shuffled = `computed and shuffled the same ${plural(shuffleRecordsWritten, "row")}`;
  const sources = placesWith([stage], "source");
  const tables = sources.map(({ facts }) => [facts.name, facts.partitionFilters]);
  const [firstStep] = operators;
  const isTextOfRdd = job.log.executionId === undefined && firstStep.role === "scan" && !firstStep.facts;
  return [
    // A stage that only counts its rows shuffles one for each task, whatever it counted.
    ...(shuffleRecordsWritten > stage.tasks.length ? [work([steps, counts], shuffled, 0.8)] : []),
    ...(isTextOfRdd ? [work([steps[0], recordsRead], `read the same ${plural(recordsRead, "record")}`, 0.5)] : []),
    ...sources
      .filter(({ facts, operator }) => COSTLY_FORMATS.includes(facts.format) && operator.outputRows >= LEAST_ROWS)
      .map(({ facts, operator: { detail, outputRows } }) =>
        work(
          [facts.name, facts.partitionFilters, outputRows],
          `read the same ${plural(outputRows, "row")} from ${detail}`,
          0.5,
        ),
      ),
    ...placesWith([stage], "udf")
      .filter(({ operator }) => operator.outputRows >= LEAST_ROWS)
      .map(({ operator: { detail, outputRows } }) =>
        work([tables, detail, outputRows], `called ${detail} on the same ${plural(outputRows, "row")}`, 0.8, 2),
      ),
  ];
}

/** Each batch of a stream has the same plan, and may well have as many rows. */
export const isBatchOfStream = ({ log }: LoggedJob): boolean => /\brunId = /.test(log.description);

const runsOf = (same: readonly Work[]): Work[] => groupsOf(same, ({ job }) => job).map(([first]) => first);
const timeOf = (same: readonly Work[]): number => sumOf(same, ({ stage, share }) => share * timeOfStage(stage));

/** Several queries each did the same work from its source. */
export const repeatedAcrossQueries: ApplicationRule = {
  name: "repeated-work",
  needs: ["log"],
  standsAlone: true,
  inApplication({ jobs }) {
    const work = jobs
      .filter((job) => !isBatchOfStream(job))
      .flatMap((job) => workingStages(job).flatMap((stage) => workIn(job, stage)));
    const repeats = groupsOf(work, ({ key }) => key)
      .map(runsOf)
      .filter((runs) => runs.length >= runs[0].leastRuns)
      .sort((a, b) => timeOf(b) - timeOf(a));
    // One DataFrame is several stages, and one cache would spare them all.
    const counted = new Set<StageRecord>();
    return groupsOf(repeats, (runs) => runs.map(({ job }) => job.id).join()).map((pieces): Suspicion => {
      const [runs] = pieces;
      const stake = pieces
        .flatMap((piece) => piece.slice(1))
        .filter(({ stage }) => !counted.has(stage) && counted.add(stage))
        .flatMap(({ stage, share }) => shareOf(stage, share));
      return {
        evidence: `${runs.length} actions (${someOf(runs.map(({ job }) => jobName(job)))}) each ${runs[0].what}.`,
        fix: "Ask everything in one action, or cache() what they share before the first and unpersist() it after the last. If it is too large for that, write it once as Parquet.",
        pyspark: "shared = df.select(...).cache()\n...\nshared.unpersist()",
        sql: "CACHE TABLE shared AS SELECT ...;\n...\nUNCACHE TABLE shared",
        ...READINGS.cache,
        job: runs[1].job,
        stage: runs[1].stage,
        stake,
      };
    });
  },
};

/** A cache was filled, and the application ended without reading it again. */
export const cacheNeverRead: ApplicationRule = {
  name: "cache-never-reused",
  needs: ["log"],
  standsAlone: true,
  inApplication({ jobs, ending }) {
    if (ending !== "ended" || jobs.some(({ status }) => status === "failed")) return [];
    const uses = jobs.flatMap((job) =>
      job.stages.flatMap((stage) => stage.log?.cachedRdds.map((rdd) => ({ job, stage, rdd })) ?? []),
    );
    return groupsOf(uses, ({ rdd }) => rdd.id).flatMap((same): Suspicion[] => {
      const [{ job, stage }] = same;
      const readers = same.filter((use) => use.stage.kind !== "cache");
      // A self-join or a union reads a cache twice within one stage.
      const scans = sumOf(readers, (use) => use.stage.operators.filter(({ role }) => role === "cacheRead").length);
      const rows = rowsOfStage(stage);
      if (readers.length > 1 || scans > 1 || same.some((use) => use.job !== job) || rows < LEAST_ROWS) return [];
      return [
        {
          evidence: `Stage ${stage.id} filled a cache from ${plural(rows, "row")}, and nothing read it a second time.`,
          fix: "Drop the cache(). If later queries were meant to use it, build them on the cached DataFrame, and unpersist() only after they have run.",
          pyspark: "df = ...  # with no .cache()",
          sql: "CREATE TEMPORARY VIEW t AS SELECT ...  -- in place of CACHE TABLE",
          ...READINGS.needlessCache,
          job,
          stage,
          stake: shareOf(stage, 0.5),
        },
      ];
    });
  },
};
