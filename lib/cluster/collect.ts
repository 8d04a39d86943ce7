import { decodeBlock } from "../columns/block.js";
import { countRows, type Batch } from "../columns/vector.js";
import { limit } from "../operators/limit.js";
import { gather, streamOf } from "../operators/operator.js";
import { takeOrderedAndProject } from "../operators/sort.js";
import { physicalOutput, type Physical, type PhysicalPlan } from "../plan/physical.js";
import { perPartition, type Scheduler, type Stage } from "./scheduler.js";
import { resultLimit } from "./size-limits.js";

async function collectStage({ plan, partitions }: Stage, { runner, settings }: Scheduler): Promise<Batch[]> {
  const blocks = await runner.run(plan, partitions, { kind: "collect", limit: resultLimit(settings) });
  const columns = physicalOutput(plan);
  return blocks.flat().map((block) => decodeBlock(block, columns));
}

async function eachPartitionsBest(
  root: Physical<"CollectLimit" | "TakeOrderedAndProject">,
  scheduler: Scheduler,
): Promise<Stage> {
  const { plan: child, partitions } = await scheduler.stageFor(root.child);
  return { plan: perPartition({ ...root, child }), partitions };
}

/** Guesses from the rows found so far how many more partitions it will take, up to `factor` times those already scanned. */
export function nextRoundSize(scanned: number, found: number, wanted: number, factor: number): number {
  return Math.min(Math.ceil((1.5 * (wanted - found) * scanned) / found), scanned * factor);
}

/** Tries one partition first, then more and more. */
async function takeInRounds(root: Physical<"CollectLimit">, scheduler: Scheduler): Promise<Batch[]> {
  const { plan, partitions } = await eachPartitionsBest(root, scheduler);
  const factor = Math.max(2, scheduler.settings["spark.sql.limit.scaleUpFactor"]);
  let batches: Batch[] = [];
  for (let scanned = 0, found = 0; scanned < partitions.length && found < root.count; found = countRows(batches)) {
    const next =
      scanned === 0
        ? scheduler.settings["spark.sql.limit.initialNumPartitions"]
        : nextRoundSize(scanned, found, root.count, factor);
    batches = batches.concat(
      await collectStage({ plan, partitions: partitions.slice(scanned, scanned + next) }, scheduler),
    );
    scanned += next;
  }
  return gather(limit(streamOf(batches), root.count));
}

/** Runs a job's last stage and brings its rows to the driver. */
export async function collectRows(root: PhysicalPlan, scheduler: Scheduler): Promise<Batch[]> {
  if (root.kind === "CollectLimit") return takeInRounds(root, scheduler);
  if (root.kind !== "TakeOrderedAndProject") return collectStage(await scheduler.stageFor(root), scheduler);
  const candidates = await collectStage(await eachPartitionsBest(root, scheduler), scheduler);
  return gather(
    takeOrderedAndProject({ batches: streamOf(candidates), columns: physicalOutput(root.child), partitionId: 0 }, root),
  );
}
