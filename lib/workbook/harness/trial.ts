import { dirname, fileSystem, host, join, sep } from "#platform";
import type { SparkSession } from "../../index.js";
import { filesAt } from "../../sources/listing.js";
import { temporaryFolderIn } from "../../sources/owners.js";
import { DataSetStore, PLATE_TYPES, type DataSet, type TrialData } from "./data-sets.js";
import type { Exercise, Given } from "./exercise.js";
import { withEveryJob, withSettingsLocked } from "./fair-play.js";
import { SessionLender } from "./sessions.js";
import { verdictOn, type Attempt, type Trial } from "./verdict.js";

/** Each of the two files is cut in about this many partitions, as a large one would be. */
const SPLITS_PER_FILE = 8;

/** Calls the steps of a grader in turn. Whatever the steps write goes in `folder`. */
async function attempt<Code>(
  exercise: Exercise<Code>,
  code: Code,
  { spark, data, folder }: { spark: SparkSession; data: TrialData; folder: string },
): Promise<Attempt> {
  spark.conf.set("spark.checkpoint.dir", folder);
  spark.conf.set("spark.sql.files.maxPartitionBytes", Math.ceil(data.bytesOfLargerFile / SPLITS_PER_FILE));
  // With the default, adaptive execution would put data this small into a single task, whatever the learner did.
  spark.conf.set("spark.sql.adaptive.coalescePartitions.minPartitionSize", "1k");
  const given: Given = {
    // Arquero writes the awkward data sets, and it escapes a quote by doubling it.
    tickets: spark.read.options({ header: true, escape: '"' }).csv(data.directory),
    ticketRows: data.rows,
    plateTypes: spark.read.option("header", true).csv(PLATE_TYPES),
    outputPath: join(folder, "output"),
    bytes: data.bytes,
    oneOf: data.oneOf,
    spark,
  };
  await exercise.prepare?.(given);
  const [returned, jobs] = await withSettingsLocked(spark, exercise.adjusts ?? [], () =>
    withEveryJob(spark, () => exercise.run(code, given)),
  );
  const [used, laterJobs] = await withEveryJob(spark, async () => exercise.afterwards?.(given));
  return {
    answer: (await exercise.answer?.(given)) ?? used ?? returned,
    jobs,
    laterJobs,
    files: fileSystem.exists(given.outputPath) ? filesAt(given.outputPath, true) : [],
    outputPath: given.outputPath,
    temporaryFolders: [folder, dirname(data.directory), dirname(folder)].map((path) => path + sep),
  };
}

/** Runs one trial at a time. The trials share their data sets and their executors, and nothing else. */
export class Trials {
  private readonly folder = temporaryFolderIn(host.temporaryFolder());
  readonly dataSets = new DataSetStore(this.folder);
  private readonly sessions: SessionLender;

  /** With `remote`, the trials run on that Spark Connect server. */
  constructor(remote?: string) {
    this.sessions = new SessionLender(this.folder, remote);
  }

  async run<Code>(exercise: Exercise<Code>, code: Code, dataSet: DataSet): Promise<Trial> {
    const data = await this.dataSets.dataFor(exercise, dataSet);
    const folder = fileSystem.makeTemporaryFolder(join(this.folder, "trial-"));
    try {
      const outcome = await this.sessions.lend(exercise.settings ?? {}, (spark) =>
        attempt(exercise, code, { spark, data, folder }),
      );
      return verdictOn(exercise, code, data, outcome);
    } finally {
      fileSystem.removeTree(folder);
    }
  }

  /** Ends the executors and removes the files. */
  async close(): Promise<void> {
    await this.sessions.stop();
    fileSystem.removeTree(this.folder);
  }
}

/** A single trial that shares nothing. With `remote`, it runs on that Spark Connect server. */
export async function runTrial<Code>(
  exercise: Exercise<Code>,
  code: Code,
  dataSet: DataSet,
  remote?: string,
): Promise<Trial> {
  const trials = new Trials(remote);
  try {
    return await trials.run(exercise, code, dataSet);
  } finally {
    await trials.close();
  }
}
