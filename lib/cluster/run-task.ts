import { encodeBlock } from "../columns/block.js";
import type { Input } from "../operators/operator.js";
import type { PhysicalPlan } from "../plan/physical.js";
import { nodesOf } from "../plan/tree.js";
import { csvOptions } from "../sources/csv/options.js";
import { inferTypes } from "../sources/csv/schema.js";
import { writePartition } from "../sources/write-files.js";
import { messageOf, SparkError } from "../values/errors.js";
import { forgetOtherBroadcasts } from "./join-task.js";
import { noMetrics, type TaskMetrics } from "./metrics.js";
import { openPartition } from "./pipeline.js";
import { sampleKeys } from "./shuffle/ranges.js";
import { writeShuffle } from "./shuffle/writer.js";
import { now, type Sink, type Task, type TaskReport } from "./task.js";

async function drain(input: Input, sink: Sink, metrics: TaskMetrics): Promise<TaskReport["result"]> {
  switch (sink.kind) {
    case "shuffle":
      return writeShuffle(input, sink, metrics);
    case "collect": {
      const blocks: Uint8Array[] = [];
      for await (const batch of input.batches) blocks.push(encodeBlock(batch));
      metrics.resultSize = blocks.reduce((sum, { length }) => sum + length, 0);
      return blocks;
    }
    case "count": {
      let rows = 0;
      for await (const { length } of input.batches) rows += length;
      return rows;
    }
    case "sample": {
      const sample = await sampleKeys(input, sink.orders, sink.size);
      const keys = encodeBlock(sample.keys);
      metrics.resultSize = keys.length;
      return { keys, rowsSeen: sample.rowsSeen };
    }
    case "write":
      await writePartition(input.batches, input.partitionId, sink.target, metrics);
      return undefined;
    case "inferTypes":
      return inferTypes(input.batches, input.columns, csvOptions(sink.options, "read"));
  }
}

/** Never throws: a failure is part of the report, along with the work done before it. */
export async function runTask({ plan, partition, sink, cancelled }: Task): Promise<TaskReport> {
  const start = now();
  forgetOtherBroadcasts(plan);
  const context = { metrics: noMetrics(), outputRows: new Map<PhysicalPlan, number>(), cancelled };
  let outcome: Pick<TaskReport, "result" | "error">;
  try {
    outcome = { result: await drain(openPartition(plan, partition, context), sink, context.metrics) };
  } catch (error) {
    const { condition, detail } =
      error instanceof SparkError ? error : { condition: "TASK_FAILED", detail: messageOf(error) };
    outcome = { error: { condition, detail } };
  }
  const metrics = { ...context.metrics, executorRunTime: now() - start };
  return { start, metrics, outputRows: nodesOf(plan).map((node) => context.outputRows.get(node) ?? 0), ...outcome };
}
