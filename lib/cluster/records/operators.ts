import { isStoredScan, type PhysicalPlan } from "../../plan/physical.js";
import { briefDetail } from "../../plan/text/brief-text.js";
import { childrenOf, nodesOf } from "../../plan/tree.js";
import type { OperatorTally } from "../task.js";
import type { OperatorRecord } from "./job.js";
import { factsOf } from "./operator-facts.js";

const LONGEST_DETAIL = 200;
const NEVER_RAN: OperatorTally = { partitions: 0, rows: 0, bytes: 0, milliseconds: 0 };

export const addTallies = (a = NEVER_RAN, b = NEVER_RAN): OperatorTally => ({
  partitions: a.partitions + b.partitions,
  rows: a.rows + b.rows,
  bytes: a.bytes + b.bytes,
  milliseconds: a.milliseconds + b.milliseconds,
});

/** The stage that wrote what a leaf reads. `filledBy` has the caches that this job has filled in stages of their own. */
export function writerOf(node: PhysicalPlan, filledBy: ReadonlyMap<number, number>): number | undefined {
  return isStoredScan(node) ? filledBy.get(node.stored.id) : "stageId" in node ? node.stageId : undefined;
}

/**
 * The operators in the order that rows pass them, without the lineage of a cache that never had to use it. `tallies` go by the
 * order of `nodesOf`, and `positions` say where each of those has ended up.
 */
export function operatorsOf(
  plan: PhysicalPlan,
  tallies: readonly (OperatorTally | undefined)[],
  filledBy: ReadonlyMap<number, number>,
): { operators: OperatorRecord[]; positions: number[] } {
  const operators: OperatorRecord[] = [];
  const positions: number[] = [];

  function record(node: PhysicalPlan, index: number): number {
    const children: { node: PhysicalPlan; index: number }[] = [];
    for (const child of childrenOf(node)) {
      const before = children.at(-1);
      children.push({ node: child, index: before ? before.index + nodesOf(before.node).length : index + 1 });
    }
    const used = children.filter((child) => !isStoredScan(node) || tallies[child.index]);
    const inputs = used
      .toReversed()
      .map((child) => record(child.node, child.index))
      .reverse();
    const { rows, bytes, milliseconds } = tallies[index] ?? NEVER_RAN;
    const below = used.reduce((sum, child) => sum + (tallies[child.index]?.milliseconds ?? 0), 0);
    const isBroadcast = node.kind === "BroadcastQueryStage";
    const operator = {
      name: "name" in node ? node.name : node.kind,
      detail: briefDetail(node).slice(0, LONGEST_DETAIL),
      outputRows: isBroadcast ? node.rows : rows,
      outputBytes: isBroadcast ? node.bytes : bytes,
      time: Math.max(0, milliseconds - below),
      inputs,
      fromStage: writerOf(node, filledBy),
      facts: factsOf(node, tallies[index + 1]?.partitions ?? 0),
    };
    return (positions[index] = operators.push(operator) - 1);
  }

  record(plan, 0);
  return { operators, positions };
}
