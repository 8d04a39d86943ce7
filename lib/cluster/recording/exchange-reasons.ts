import type { StageRecord } from "../../records/job.js";

/**
 * Gives each stage that ends in an exchange the reason for that exchange. A stage's plan stops below its exchange, so
 * the reason is taken from the operator of a later stage that reads it.
 */
export function addExchangeReasons(stages: StageRecord[]): void {
  const reasons = new Map<number | undefined, string | undefined>();
  for (const { facts, fromStage, reason } of stages.flatMap((stage) => stage.operators)) {
    if (facts?.kind === "exchangeRead" && !facts.isReuse) reasons.set(fromStage, reason);
  }
  for (const [index, stage] of stages.entries()) {
    if (reasons.has(stage.id)) stages[index] = { ...stage, reason: reasons.get(stage.id) };
  }
}
