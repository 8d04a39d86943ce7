import { host } from "#platform";
import type { QueryStep } from "../plan/query.js";
import { STORAGE_LEVELS } from "../plan/stored-rows.js";
import { localPath } from "../sources/listing.js";
import { SparkError } from "../values/errors.js";
import type { Analyzed } from "./analyzed.js";
import type { CheckpointOptions } from "./backend.js";
import type { QueryRunner } from "./query-runner.js";

function checkpointFolder({ settings }: Analyzed, { cluster }: QueryRunner): string {
  const parent = settings["spark.checkpoint.dir"];
  if (parent) return cluster.scratch.rootIn(localPath(parent, host.workingFolder()), "setCheckpointDir()");
  throw new SparkError(
    "CHECKPOINT_DIRECTORY_NOT_SET",
    'checkpoint() needs a folder. Call spark.sparkContext.setCheckpointDir("checkpoints") first, or use localCheckpoint().',
  );
}

/**
 * Stores a query's rows, and gives the step that reads them. A plan that starts from that step no longer holds the
 * query.
 */
export async function checkpoint(
  rows: Analyzed,
  { isEager, isLocal }: CheckpointOptions,
  runner: QueryRunner,
): Promise<QueryStep> {
  const stored = isLocal
    ? runner.cache.newCheckpoint(rows, STORAGE_LEVELS.MEMORY_AND_DISK_DESER)
    : runner.cache.newCheckpoint(rows, STORAGE_LEVELS.DISK_ONLY, checkpointFolder(rows, runner));
  const step = { kind: "stored", stored, fields: rows.fields } as const;
  if (isEager) {
    const reading = await runner.analyze({ ...step, id: -1 });
    await runner.run("checkpoint", reading, "output", { kind: "count" });
  }
  return step;
}
