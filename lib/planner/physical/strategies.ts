import { allOf } from "../../functions/call.js";
import { isDeterministic } from "../../functions/registry.js";
import {
  conjuncts,
  distinctExpressions,
  idsOf,
  keysOf,
  references,
  type Expression,
  type Named,
} from "../../plan/expression.js";
import { outputOf, type Logical, type LogicalPlan } from "../../plan/logical.js";
import { SINGLE_PARTITION, type Partitioning } from "../../plan/partitioning.js";
import type { ExchangeOrigin, PhysicalPlan } from "../../plan/physical.js";
import type { PlanningContext } from "../rules/rule.js";
import { planAggregate } from "./aggregates.js";
import { planJoin } from "./join-selection.js";

/** A scan reads only the columns that the select and the filters right above it use. */
function planScan(node: LogicalPlan): PhysicalPlan | undefined {
  const columns: readonly Named[] = node.kind === "Project" ? node.columns : outputOf(node);
  const conditions: Expression[] = [];
  let below = node.kind === "Project" ? node.child : node;
  for (; below.kind === "Filter"; below = below.child) conditions.unshift(...conjuncts(below.condition));
  if (below.kind !== "Relation") return undefined;
  const used = idsOf(references([...columns, ...conditions]));
  const output = below.output.filter(({ id }) => used.has(id));
  const scan: PhysicalPlan = {
    kind: "FileScan",
    table: below.table,
    output,
    filters: distinctExpressions(conditions.filter(isDeterministic)),
  };
  const child: PhysicalPlan =
    conditions.length === 0 ? scan : { kind: "Filter", condition: allOf(distinctExpressions(conditions)), child: scan };
  return { kind: "Project", columns, child };
}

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

/** Chooses an operator for each step. `isRoot` says that the rows go to the driver. */
export function planNode(node: LogicalPlan, context: PlanningContext, isRoot = false): PhysicalPlan {
  switch (node.kind) {
    case "Relation":
      return planScan(node) as PhysicalPlan;
    case "Project":
    case "Filter":
      return planScan(node) ?? { ...node, child: planNode(node.child, context) };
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
        context.settings,
      );
    case "Union":
      return { kind: "Union", children: node.children.map((child) => planNode(child, context)) };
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
