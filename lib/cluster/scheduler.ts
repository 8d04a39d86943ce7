import { join } from "node:path";
import { decodeBlock, encodeBlock } from "../columns/block.js";
import { concatBatches } from "../columns/concat.js";
import type { Batch } from "../columns/vector.js";
import { keysOf, type SortOrder } from "../plan/expression.js";
import { SINGLE_PARTITION } from "../plan/partitioning.js";
import {
  isExchange,
  physicalOutput,
  type AnyExchange,
  type BroadcastExchange,
  type BroadcastQueryStage,
  type Exchange,
  type Physical,
  type PhysicalPlan,
  type ShuffleQueryStage,
} from "../plan/physical.js";
import type { Settings } from "../plan/settings.js";
import { childrenOf, mapChildren, nodesOf, transformDown } from "../plan/tree.js";
import { adaptStage } from "../planner/adaptive/adapt-stage.js";
import { readLocally } from "../planner/adaptive/local-shuffle-reads.js";
import { switchToBroadcast } from "../planner/adaptive/switch-to-broadcast.js";
import { ExchangeTwins } from "../planner/physical/reuse-exchanges.js";
import type { PlannedQuery } from "../planner/plan-query.js";
import { partitionsOf } from "./partitions.js";
import { rangeBounds } from "./shuffle/ranges.js";
import { allFinished, type StageRunner } from "./stage-runner.js";
import type { Partition } from "./task.js";

export interface Stage {
  readonly plan: PhysicalPlan;
  readonly partitions: readonly Partition[];
}

type QueryStage = ShuffleQueryStage | BroadcastQueryStage;

let broadcastCount = 0;

/** What each partition does for an operator that wants the first rows of them all. */
export function perPartition(plan: Physical<"CollectLimit" | "TakeOrderedAndProject">): PhysicalPlan {
  if (plan.kind === "CollectLimit") return { kind: "LocalLimit", count: plan.count, child: plan.child };
  return { ...plan, columns: physicalOutput(plan.child) };
}

/** Cuts one job's plan into stages at its exchanges, and runs them from the bottom up. */
export class Scheduler {
  /** The plan so far: each exchange that has run has become a query stage. */
  plan: PhysicalPlan;
  queryStages = 0;
  private shuffles = 0;
  private readonly twins = new ExchangeTwins();
  private readonly started = new Map<AnyExchange, Promise<QueryStage>>();

  constructor(
    private readonly query: PlannedQuery,
    readonly settings: Settings,
    readonly runner: StageRunner,
    private readonly shuffleDirectory: () => string,
  ) {
    this.plan = query.physical;
  }

  /** Runs every stage but the last, and gives the plan of that one. */
  async runShuffles(): Promise<PhysicalPlan> {
    for (;;) {
      const ready = nodesOf(this.plan)
        .filter(isExchange)
        .filter(({ child }) => !nodesOf(child).some(isExchange));
      if (ready.length === 0) break;
      const written = await allFinished(ready.map((exchange) => this.runOrReuse(exchange, this.queryStages++)));
      this.plan = transformDown(this.plan, (node) => written[ready.indexOf(node as AnyExchange)] ?? node);
      const { isAdaptive, nextId, promised } = this.query;
      if (isAdaptive) this.plan = switchToBroadcast(this.plan, { settings: this.settings, nextId }, promised);
    }
    return (this.plan = this.adapted(this.plan, this.query.promised));
  }

  /** Cuts a plan with no exchange left in it into tasks. */
  async stageFor(plan: PhysicalPlan): Promise<Stage> {
    const complete = await this.withLimitsGathered(plan);
    return { plan: complete, partitions: partitionsOf(complete, this.settings) };
  }

  private adapted(stage: PhysicalPlan, promised?: PlannedQuery["promised"]): PhysicalPlan {
    return this.query.isAdaptive ? adaptStage(stage, this.settings, promised) : stage;
  }

  private async runOrReuse(exchange: AnyExchange, number: number): Promise<QueryStage> {
    const original = this.twins.original(exchange);
    const earlier = this.started.get(original);
    if (earlier)
      return { ...(await earlier), number, exchange, output: physicalOutput(exchange), reused: original } as QueryStage;
    const adapted = this.adapted(exchange.child);
    const child = exchange.kind === "BroadcastExchange" && this.query.isAdaptive ? readLocally(adapted) : adapted;
    const running = this.stageFor(child).then((stage): Promise<QueryStage> =>
      exchange.kind === "Exchange"
        ? this.shuffle({ ...exchange, child }, stage, number)
        : this.broadcast({ ...exchange, child }, stage, number),
    );
    this.started.set(exchange, running);
    return running;
  }

  /** Gathers the rows at the driver, which hands one copy on to the executors. */
  private async broadcast(
    exchange: BroadcastExchange,
    { plan, partitions }: Stage,
    number: number,
  ): Promise<BroadcastQueryStage> {
    const output = physicalOutput(exchange);
    const blocks = await this.runner.run(plan, partitions, { kind: "collect", forBroadcast: true });
    const bytes = encodeBlock(
      concatBatches(
        blocks.flat().map((block) => decodeBlock(block, output)),
        output,
      ),
    );
    const block = new Uint8Array(new SharedArrayBuffer(bytes.length));
    block.set(bytes);
    return { kind: "BroadcastQueryStage", number, exchange, output, broadcastId: broadcastCount++, block };
  }

  private async shuffle(exchange: Exchange, stage: Stage, number: number): Promise<ShuffleQueryStage> {
    const { partitioning } = exchange;
    const bounds =
      partitioning.kind === "range"
        ? await this.sampleBounds(stage, partitioning.orders, partitioning.count)
        : undefined;
    const pathPrefix = join(this.shuffleDirectory(), `shuffle-${this.shuffles++}`);
    const mapOutputs = await this.runner.run(stage.plan, stage.partitions, {
      kind: "shuffle",
      partitioning,
      bounds,
      pathPrefix,
    });
    const partitionCount = bounds ? bounds.length + 1 : partitioning.count;
    return {
      kind: "ShuffleQueryStage",
      number,
      exchange,
      output: physicalOutput(exchange),
      partitionCount,
      mapOutputs,
    };
  }

  private async sampleBounds({ plan, partitions }: Stage, orders: readonly SortOrder[], count: number): Promise<Batch> {
    // Three times the wanted sample, as in Spark, since the input partitions may be uneven.
    const wanted = Math.min(1e6, count * this.settings["spark.sql.execution.rangeExchange.sampleSizePerPartition"]);
    const size = Math.ceil((3 * wanted) / partitions.length);
    const samples = count === 1 ? [] : await this.runner.run(plan, partitions, { kind: "sample", orders, size });
    return rangeBounds(
      samples.map(({ keys, rowsSeen }) => ({ keys: decodeBlock(keys, keysOf(orders)), rowsSeen })),
      orders,
      count,
    );
  }

  /** A top-N or a limit whose rows do not go to the driver gathers them with a small shuffle that its plan does not show. */
  private async withLimitsGathered(plan: PhysicalPlan): Promise<PhysicalPlan> {
    const children = await allFinished(childrenOf(plan).map((child) => this.withLimitsGathered(child)));
    const node = mapChildren(plan, (_, index) => children[index]);
    if (node.kind !== "CollectLimit" && node.kind !== "TakeOrderedAndProject") return node;
    const partitions = partitionsOf(node.child, this.settings);
    if (partitions.length === 1) return node;
    const exchange: Exchange = {
      kind: "Exchange",
      id: 0,
      partitioning: SINGLE_PARTITION,
      origin: "ENSURE_REQUIREMENTS",
      child: perPartition(node),
    };
    return { ...node, child: await this.shuffle(exchange, { plan: exchange.child, partitions }, 0) };
  }
}
