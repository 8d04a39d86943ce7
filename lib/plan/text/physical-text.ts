import { sqlName } from "../../values/types.js";
import type { Expression } from "../expression.js";
import type { Partitioning } from "../partitioning.js";
import { physicalOutput, type AggregateStep, type Physical, type PhysicalPlan } from "../physical.js";
import type { Settings } from "../settings.js";
import { childrenOf } from "../tree.js";
import { aggregateText, expressionText, orderText, truncated } from "./expression-text.js";
import { broadcastModeText, joinText } from "./join-text.js";
import { rangeText } from "./logical-text.js";
import { pushedFilterText } from "./pushed-filters.js";
import { treeLines, type TextTree } from "./tree-text.js";

export interface PlanStyle {
  readonly settings: Settings;
  /** Adds each aggregate's output, as the extended form of `explain` does. */
  readonly verbose?: boolean;
}

export function partitioningText(partitioning: Partitioning): string {
  switch (partitioning.kind) {
    case "single":
      return "SinglePartition";
    case "roundRobin":
      return `RoundRobinPartitioning(${partitioning.count})`;
    case "hash":
      return `hashpartitioning(${[...partitioning.keys.map(expressionText), partitioning.count].join(", ")})`;
    case "range":
      return `rangepartitioning(${[...partitioning.orders.map(orderText), partitioning.count].join(", ")})`;
  }
}

function stepText({ call, phase }: AggregateStep): string {
  const shown = phase === "partial" ? call : { ...call, filter: undefined };
  return (phase === "final" ? "" : `${phase}_`) + aggregateText(shown);
}

function scanMetadata({ table, filters, output }: Physical<"FileScan">, settings: Settings): string {
  const { format, paths } = table.source;
  const width = settings["spark.sql.maxMetadataStringLength"];
  const columns = truncated(
    output.map(({ name, type }) => `${name}:${sqlName(type)}`),
    settings["spark.sql.debug.maxToStringFields"],
  );
  const metadata = {
    Batched: "false",
    DataFilters: `[${filters.map(expressionText).join(", ")}]`,
    Format: format.toUpperCase(),
    Location: `InMemoryFileIndex(${paths.length} paths)[${paths.join(", ")}]`,
    PartitionFilters: "[]",
    PushedFilters: `[${filters.flatMap((filter) => pushedFilterText(filter) ?? []).join(", ")}]`,
    ReadSchema: `struct<${columns.join(",")}>`,
  };
  const shortened = (text: string): string => (text.length > width ? `${text.slice(0, width - 3)}...` : text);
  return Object.entries(metadata)
    .map(([key, text]) => `${key}: ${shortened(text)}`)
    .join(", ");
}

export function physicalLine(plan: PhysicalPlan, { settings, verbose }: PlanStyle): string {
  const texts = (items: readonly string[], separator = ", "): string =>
    `[${truncated(items, settings["spark.sql.debug.maxToStringFields"]).join(separator)}]`;
  const list = (items: readonly Expression[], separator?: string): string =>
    texts(items.map(expressionText), separator);
  switch (plan.kind) {
    case "FileScan":
      return `FileScan ${plan.table.source.format} ${list(plan.output, ",")} ${scanMetadata(plan, settings)}`;
    case "LocalTableScan":
      return `LocalTableScan ${plan.batch.length === 0 ? "<empty>, " : ""}${list(plan.output)}`;
    case "Range":
      return rangeText(plan.bounds, plan.partitions);
    case "Project":
      return plan.columns.length === 0 ? "Project" : `Project ${list(plan.columns)}`;
    case "Filter":
      return `Filter ${expressionText(plan.condition)}`;
    case "HashAggregate":
    case "SortAggregate": {
      const keys = `${plan.kind === "HashAggregate" ? "keys" : "key"}=${list(plan.keys)}`;
      const output = verbose ? `, output=${list(physicalOutput(plan))}` : "";
      return `${plan.kind}(${keys}, functions=${texts(plan.steps.map(stepText))}${output})`;
    }
    case "Expand":
      return `Expand ${texts(plan.projections.map((projection) => list(projection)))}, ${list(plan.output)}`;
    case "Sort":
      return `Sort ${texts(plan.orders.map(orderText))}, ${plan.global}, 0`;
    case "GlobalLimit":
      return `GlobalLimit ${plan.count}, 0`;
    case "LocalLimit":
    case "CollectLimit":
    case "Coalesce":
      return `${plan.kind} ${plan.count}`;
    case "TakeOrderedAndProject": {
      const orders = texts(plan.orders.map(orderText), ",");
      return `TakeOrderedAndProject(limit=${plan.count}, orderBy=${orders}, output=${list(physicalOutput(plan), ",")})`;
    }
    case "MapInArquero":
      return `MapInArquero ${plan.fn.name}(${physicalOutput(plan.child).map(expressionText).join(", ")}), ${list(plan.output)}`;
    case "Union":
      return "Union";
    case "Exchange":
      return `Exchange ${partitioningText(plan.partitioning)}, ${plan.origin}, [plan_id=${plan.id}]`;
    case "BroadcastExchange":
      return `BroadcastExchange ${broadcastModeText(plan)}, [plan_id=${plan.id}]`;
    case "ReusedExchange":
      return `ReusedExchange ${list(plan.output)}, ${physicalLine(plan.original, { settings })}`;
    case "ShuffleQueryStage":
    case "BroadcastQueryStage":
      return `${plan.kind} ${plan.number}`;
    case "AQEShuffleRead":
      return `AQEShuffleRead ${plan.how}`.trimEnd();
    default:
      return joinText(plan);
  }
}

function treeOf(plan: PhysicalPlan, style: PlanStyle): TextTree {
  const isStage = plan.kind === "ShuffleQueryStage" || plan.kind === "BroadcastQueryStage";
  const children: readonly PhysicalPlan[] = !isStage
    ? childrenOf(plan)
    : [plan.reused ? { kind: "ReusedExchange", output: plan.output, original: plan.reused } : plan.exchange];
  return { line: physicalLine(plan, style), children: children.map((child) => treeOf(child, style)) };
}

export const physicalText = (plan: PhysicalPlan, style: PlanStyle): string => treeLines(treeOf(plan, style)).join("\n");

/** A plan that adaptive execution may still change. */
export function initialAdaptiveText(plan: PhysicalPlan, style: PlanStyle): string {
  return treeLines({ line: "AdaptiveSparkPlan isFinalPlan=false", children: [treeOf(plan, style)] }).join("\n");
}

/** The plan that ran, above the plan as it was before any stage did. */
export function finalAdaptiveText(
  initial: PhysicalPlan,
  final: PhysicalPlan,
  shuffleCount: number,
  style: PlanStyle,
): string {
  const indented = (tree: TextTree): string[] => treeLines(tree).map((line) => `   ${line}`);
  return [
    "AdaptiveSparkPlan isFinalPlan=true",
    "+- == Final Plan ==",
    ...indented({ line: `ResultQueryStage ${shuffleCount}`, children: [treeOf(final, style)] }),
    "+- == Initial Plan ==",
    ...indented(treeOf(initial, style)),
  ].join("\n");
}
