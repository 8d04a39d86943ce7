import { isExchange, physicalOutput, type AnyExchange, type PhysicalPlan } from "../../plan/physical.js";
import { physicalShape } from "../../plan/shape.js";
import { transformDown } from "../../plan/tree.js";

/** Finds the exchanges of one query that would move the very same rows, as the two sides of a self-join do. */
export class ExchangeTwins {
  private readonly seen = new Map<string, AnyExchange>();

  /** The first exchange shown that does the same as this one. */
  original(exchange: AnyExchange): AnyExchange {
    const key = physicalShape(exchange);
    if (!this.seen.has(key)) this.seen.set(key, exchange);
    return this.seen.get(key) as AnyExchange;
  }
}

/** The plan as `explain` shows it when adaptive execution is off. The scheduler finds the same twins as it runs. */
export function markReusedExchanges(plan: PhysicalPlan): PhysicalPlan {
  const twins = new ExchangeTwins();
  return transformDown(plan, (node): PhysicalPlan => {
    if (!isExchange(node)) return node;
    const original = twins.original(node);
    if (original === node) return node;
    return { kind: "ReusedExchange", output: physicalOutput(node), original, replaced: node };
  });
}
