import { fileSystem, host, relative } from "#platform";
import { requirePositive } from "../../api/arguments.js";
import type { Job } from "../../api/job.js";
import type { SparkSession } from "../../api/session.js";
import type { CacheRecord } from "../../records/job.js";
import { display } from "../../insight/display/index.js";
import { filesOutput, type WrittenFile } from "../../insight/files-view.js";
import { historyOutput } from "../../insight/job/history-view.js";
import { storageOutput } from "../../insight/storage-view.js";
import { filesAt, localPath } from "../../sources/listing.js";
import { pathSuggestion } from "../../sources/missing-path.js";
import { SparkError } from "../../values/errors.js";
import { activeSession } from "./active-session.js";

/** Lists the session's last jobs, oldest first, and returns them. */
export function showJobs(count = 20, spark: SparkSession = activeSession("showJobs()")): Job[] {
  const jobs = spark.jobs().slice(-requirePositive(count, "The number of jobs"));
  display(historyOutput(jobs));
  return jobs;
}

/** Draws what is cached and where, and returns the same as `spark.caches()`. */
export async function showStorage(spark: SparkSession = activeSession("showStorage()")): Promise<CacheRecord[]> {
  const caches = await spark.caches();
  display(storageOutput(caches));
  return caches;
}

const isFolder = (path: string): boolean => fileSystem.exists(path) && fileSystem.status(path).isDirectory();

/** Draws the data files in a folder and in those below it, and returns them. */
export function showFiles(folder: string): WrittenFile[] {
  const root = localPath(folder, host.workingFolder());
  if (!isFolder(root)) {
    const suggestion = pathSuggestion(folder, host.workingFolder(), { accepts: isFolder });
    throw new SparkError(
      "PATH_NOT_FOUND",
      `There is no folder at ${folder}, looking from ${host.workingFolder()}.${suggestion}`,
    );
  }
  const files = filesAt(root, true).map(({ path, bytes }) => ({ path: relative(root, path), bytes }));
  display(filesOutput(folder, files));
  return files;
}
