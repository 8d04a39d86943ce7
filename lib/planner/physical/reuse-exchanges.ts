import { setFingerprint } from "../../plan/expression.js";
import { isExchange, physicalOutput, type AnyExchange, type PhysicalPlan } from "../../plan/physical.js";
import { transformDown } from "../../plan/tree.js";

/** Finds the exchanges of one query that would move the very same rows, as the two sides of a self-join do. */
export class ExchangeTwins {
  private readonly seen = new Map<string, AnyExchange>();
  private readonly opaque = new Map<unknown, number>();

  /** The first exchange shown that does the same as this one. */
  original(exchange: AnyExchange): AnyExchange {
    const key = this.shapeOf(exchange);
    if (!this.seen.has(key)) this.seen.set(key, exchange);
    return this.seen.get(key) as AnyExchange;
  }

  /** The plan as text, without what cannot change its rows: the names of columns, and which numbers their ids are. */
  private shapeOf(exchange: AnyExchange): string {
    const ids = new Map<unknown, number>();
    const numbered = (known: Map<unknown, number>, item: unknown): number =>
      known.get(item) ?? known.set(item, known.size).size - 1;
    return JSON.stringify(exchange, (key, value) => {
      if (key === "batch" || key === "fn") return numbered(this.opaque, value);
      if (value?.kind === "inSet") return ["inSet", value.args, setFingerprint(value.values)];
      if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
      if (value?.kind === "attribute" || value?.kind === "alias")
        return [numbered(ids, value.id), value.type, value.args];
      if (value?.kind === "FileScan") return { ...value, names: physicalOutput(value).map(({ name }) => name) };
      const node = value?.exchange ?? value;
      return node?.kind && isExchange(node) ? { ...node, id: 0 } : value;
    });
  }
}

/** The plan as `explain` shows it when adaptive execution is off. The scheduler finds the same twins as it runs. */
export function markReusedExchanges(plan: PhysicalPlan): PhysicalPlan {
  const twins = new ExchangeTwins();
  return transformDown(plan, (node) => {
    const original = isExchange(node) ? twins.original(node) : node;
    return original === node
      ? node
      : { kind: "ReusedExchange", output: physicalOutput(node), original: original as AnyExchange };
  });
}
