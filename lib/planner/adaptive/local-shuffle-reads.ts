import { otherSide } from "../../plan/join.js";
import { evenRuns } from "../../plan/partitioning.js";
import type { PhysicalPlan, ShuffleRead } from "../../plan/physical.js";
import { transformUp } from "../../plan/tree.js";

/** Reads a shuffle by map output instead of by key, in about as many tasks as it would have had. */
export function readLocally(plan: PhysicalPlan): PhysicalPlan {
  const stage = plan.kind === "AQEShuffleRead" ? plan.child : plan;
  if (
    stage.kind !== "ShuffleQueryStage" ||
    stage.exchange.origin !== "ENSURE_REQUIREMENTS" ||
    stage.exchange.partitioning.kind !== "hash"
  )
    return plan;
  const tasks = plan.kind === "AQEShuffleRead" ? plan.runs.length : stage.partitionCount;
  const mapCount = stage.mapStatistics.length;
  if (mapCount === 0) return plan;
  const pieces = evenRuns(stage.partitionCount, Math.max(1, Math.floor(tasks / mapCount)));
  const runs = evenRuns(mapCount, Math.min(tasks, mapCount)).flatMap((maps) =>
    pieces.map((piece): ShuffleRead => ({ ...piece, maps })),
  );
  return { kind: "AQEShuffleRead", how: "local", runs, child: stage };
}

/** A join that became a broadcast no longer needs equal keys together, so on a cluster each task can read its own disk. */
export function localShuffleReads(stage: PhysicalPlan): PhysicalPlan {
  return transformUp(stage, (node) => {
    if (node.kind !== "BroadcastHashJoin") return node;
    const streamed = otherSide(node.build);
    return { ...node, children: node.children.with(streamed, readLocally(node.children[streamed])) };
  });
}
