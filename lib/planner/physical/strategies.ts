import { keysOf } from "../../plan/expression.js";
import { outputOf, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { SINGLE_PARTITION, type Partitioning } from "../../plan/partitioning.js";
import type { ExchangeOrigin, PhysicalPlan } from "../../plan/physical.js";
import { warn } from "../../values/errors.js";
import { normalized } from "../join-keys.js";
import type { PlanningContext } from "../rules/rule.js";
import { planAggregate } from "./aggregates.js";
import { planJoin } from "./join-selection.js";
import { linked } from "./links.js";
import { planScan } from "./scans.js";

/** A limit over a sort needs no full sort: each partition keeps its best few. */
function planLimit(
  { count, child: local }: Logical<"GlobalLimit">,
  isRoot: boolean,
  context: PlanningContext,
): PhysicalPlan {
  if (local.kind !== "LocalLimit") return { kind: "GlobalLimit", count, child: planNode(local, context) };
  const input = local.child;
  const sort = input.kind === "Project" ? input.child : input;
  if (sort.kind === "Sort" && sort.global) {
    const columns = input.kind === "Project" ? input.columns : outputOf(input);
    return { kind: "TakeOrderedAndProject", count, orders: sort.orders, columns, child: planNode(sort.child, context) };
  }
  return isRoot
    ? { kind: "CollectLimit", count, child: planNode(input, context) }
    : { kind: "GlobalLimit", count, child: planNode(local, context) };
}

function planRepartition(
  node: Logical<"Repartition" | "RepartitionByExpression">,
  context: PlanningContext,
): PhysicalPlan {
  const child = planNode(node.child, context);
  const count = node.count ?? context.settings["spark.sql.shuffle.partitions"];
  const origin: ExchangeOrigin = node.count === undefined ? "REPARTITION_BY_COL" : "REPARTITION_BY_NUM";
  const exchange = (partitioning: Partitioning): PhysicalPlan => ({
    kind: "Exchange",
    id: context.nextId(),
    partitioning: count === 1 ? SINGLE_PARTITION : partitioning,
    origin,
    child,
  });
  if (node.kind === "Repartition")
    return node.shuffle ? exchange({ kind: "roundRobin", count }) : { kind: "Coalesce", count, child };
  return exchange(
    node.byRange ? { kind: "range", count, orders: node.orders } : { kind: "hash", count, keys: keysOf(node.orders) },
  );
}

function operatorFor(node: LogicalPlan, context: PlanningContext, isRoot: boolean): PhysicalPlan {
  switch (node.kind) {
    case "Relation":
    case "JDBCRelation":
    case "InMemoryRelation":
      return planScan(node, context.settings) as PhysicalPlan;
    case "LogicalRDD":
      return { kind: "ExistingRDD", stored: node.stored, output: node.output, all: node.output, filters: [] };
    case "LogicalQueryStage":
      return linked(node.ran as PhysicalPlan, node, true);
    case "Project":
    case "Filter":
      return planScan(node, context.settings) ?? { ...node, child: planNode(node.child, context) };
    case "LocalRelation":
      return { ...node, kind: "LocalTableScan" };
    case "Range":
      return node;
    case "Aggregate":
      return planAggregate(node, planNode(node.child, context), context.nextId);
    case "GlobalLimit":
      return planLimit(node, isRoot, context);
    case "Repartition":
    case "RepartitionByExpression":
      return planRepartition(node, context);
    case "Join":
      return planJoin(
        node,
        node.children.map((child) => planNode(child, context)),
        context,
      );
    case "Union":
      return { kind: "Union", children: node.children.map((child) => planNode(child, context)) };
    case "Window":
      if (node.keys.length === 0 && !context.isReplanning)
        warn("A window has no partitionBy(), so all of its rows go to a single task. On large data that is slow.");
      return { ...node, keys: node.keys.map(normalized), child: planNode(node.child, context) };
    case "WindowGroupLimit": {
      const limit = { ...node, keys: node.keys.map(normalized) };
      return { ...limit, phase: "Final", child: { ...limit, phase: "Partial", child: planNode(node.child, context) } };
    }
    case "BatchEvalJS":
    case "Generate":
    case "Sample":
    case "Expand":
    case "Sort":
    case "LocalLimit":
    case "MapInArquero":
      return { ...node, child: planNode(node.child, context) };
    case "ResolvedHint":
    case "SubqueryAlias":
    case "Deduplicate":
      throw new Error(`The optimizer should have replaced ${node.kind}.`);
  }
}

/** Chooses an operator for each step. `isRoot` says that the rows go to the driver. */
export function planNode(node: LogicalPlan, context: PlanningContext, isRoot = false): PhysicalPlan {
  return linked(operatorFor(node, context, isRoot), node);
}
