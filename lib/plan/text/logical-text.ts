import type { Expression } from "../expression.js";
import { outputOf, type LogicalPlan } from "../logical.js";
import { isNameList, type Query, type RangeBounds } from "../query.js";
import { storageLevelText, type StoredRows } from "../stored-rows.js";
import type { Syntax } from "../syntax.js";
import { foldTree } from "../tree.js";
import { expressionText, orderText, syntaxText, truncated } from "./expression-text.js";
import { jdbcRelationText, tableNameText } from "./scan-text.js";
import { sampleText, sharedOperatorText } from "./shared-text.js";
import { treeLines, type TextTree } from "./tree-text.js";

export const rangeText = ({ start, end, step }: RangeBounds, splits: string | number): string =>
  `Range (${start}, ${end}, step=${step}, splits=${splits})`;

export function cacheTree(
  stored: StoredRows,
  columns: readonly Expression[],
  mostFields: number,
  verbose = false,
): TextTree {
  const names = truncated(columns.map(expressionText), mostFields).join(", ");
  return {
    line: `InMemoryRelation [${names}], ${storageLevelText(stored.level)}`,
    children: [],
    inner: () => stored.planTree(verbose),
  };
}

function logicalLine(plan: LogicalPlan, most: number): string {
  const texts = (items: readonly string[], separator = ", "): string => `[${truncated(items, most).join(separator)}]`;
  const list = (items: readonly Expression[], separator?: string): string =>
    texts(items.map(expressionText), separator);
  switch (plan.kind) {
    case "Relation":
      return `Relation ${tableNameText(plan.table)}${list(plan.output, ",")} ${plan.table.source.format}`;
    case "JDBCRelation":
      return `Relation ${list(plan.output, ",")} ${jdbcRelationText(plan.table)}`;
    case "InMemoryRelation":
      return cacheTree(plan.stored, plan.output, most).line;
    case "LogicalRDD":
      return `LogicalRDD ${list(plan.output)}, false`;
    case "LogicalQueryStage":
      return `LogicalQueryStage ${list(plan.output)}`;
    case "LocalRelation":
      if (plan.isOpaque) return `LogicalRDD ${list(plan.output)}, false`;
      return `LocalRelation ${plan.batch.length === 0 ? "<empty>, " : ""}${list(plan.output)}`;
    case "Range":
      return rangeText(plan.bounds, `Some(${plan.partitions})`);
    case "Project":
      return plan.columns.length === 0 ? "Project" : `Project ${list(plan.columns)}`;
    case "Filter":
      return `Filter ${expressionText(plan.condition)}`;
    case "SubqueryAlias":
      return `SubqueryAlias ${plan.name}`;
    case "Aggregate":
      return `Aggregate ${[plan.keys, plan.columns]
        .filter((items) => items.length > 0)
        .map((items) => list(items))
        .join(", ")}`;
    case "Deduplicate":
      return `Deduplicate ${list(plan.keys)}`;
    case "Expand":
      return `Expand ${texts(plan.projections.map((projection) => list(projection)))}, ${list(plan.output)}`;
    case "Sort":
      return `Sort ${texts(plan.orders.map(orderText))}, ${plan.global}`;
    case "GlobalLimit":
    case "LocalLimit":
      return `${plan.kind} ${plan.count}`;
    case "Repartition":
      return `Repartition ${plan.count}, ${plan.shuffle}`;
    case "RepartitionByExpression": {
      const keys = plan.orders.map((order) => (plan.byRange ? orderText(order) : expressionText(order.key)));
      return `RepartitionByExpression ${texts(keys)}${plan.count === undefined ? "" : `, ${plan.count}`}`;
    }
    case "MapInArquero":
      return `MapInArquero ${plan.fn.name}(${outputOf(plan.child).map(expressionText).join(", ")}), ${list(plan.output)}`;
    case "ResolvedHint":
      return `ResolvedHint (strategy=${plan.hint})`;
    case "Join": {
      const hints = plan.hints.flatMap((hint, side) =>
        hint ? `${side ? "right" : "left"}Hint=(strategy=${hint})` : [],
      );
      return [`Join ${plan.type}`, ...(plan.condition ? [expressionText(plan.condition)] : []), ...hints].join(", ");
    }
    case "Union":
      return "Union false, false";
    case "Window":
    case "WindowGroupLimit":
    case "BatchEvalJS":
    case "Generate":
    case "Sample":
      return sharedOperatorText(plan, most);
  }
}

function queryLine(query: Query): string {
  const list = (items: readonly (Syntax | string)[]): string =>
    `[${items.map((item) => (typeof item === "string" ? item : syntaxText(item))).join(", ")}]`;
  switch (query.kind) {
    case "files":
      return `'UnresolvedDataSource format: ${query.source.format}, paths: ${list(query.source.paths)}`;
    case "jdbc":
      return "'UnresolvedDataSource format: jdbc";
    case "remote":
      return "'RemoteRelation";
    case "table":
      return `'UnresolvedRelation [${query.name}], [], false`;
    case "stored":
      return `LogicalRDD ${list(query.fields.map(({ name }) => name))}, false`;
    case "range":
      return rangeText(query.bounds, query.partitions === undefined ? "None" : `Some(${query.partitions})`);
    case "local":
      return `LocalRelation ${list(query.fields.map(({ name }) => name))}`;
    case "union":
      return `'Union ${query.match !== "position"}, ${query.match === "name or null"}`;
    case "join": {
      const { on, type } = query;
      return on && isNameList(on)
        ? `'Join UsingJoin(${type}, ${list(on)})`
        : `'Join ${type}${on ? `, ${syntaxText(on)}` : ""}`;
    }
    case "hint":
      return `'UnresolvedHint ${query.hint}`;
    case "select":
      return `'Project ${list(query.columns)}`;
    case "withColumn":
      return `'Project [*, ${syntaxText(query.column)} AS ${query.name}]`;
    case "rename":
      return `'Project [*, '${query.from} AS ${query.to}]`;
    case "toDF":
      return `'UnresolvedSubqueryColumnAliases ${list(query.names)}`;
    case "drop":
      return `'DataFrameDropColumns ${list(query.columns)}`;
    case "filter":
      return `'Filter ${syntaxText(query.condition)}`;
    case "alias":
      return `'SubqueryAlias ${query.name}`;
    case "aggregate":
      return `'Aggregate ${list(query.keys)}, ${list([...query.keys, ...query.aggregates])}`;
    case "summary":
      return `'Aggregate ${list(query.keys)}, ${list([...query.keys, query.name + list(query.columns)])}`;
    case "deduplicate":
      return `'Deduplicate ${list(query.names ?? ["*"])}`;
    case "sort":
      return `'Sort ${list(query.orders)}, ${query.global}`;
    case "sample":
      return `'${sampleText(query)}`;
    case "limit":
      return `'Limit ${query.count}`;
    case "repartition":
      return `'Repartition ${query.count}, ${query.shuffle}`;
    case "repartitionBy":
      return `'RepartitionByExpression ${list(query.keys)}${query.count === undefined ? "" : `, ${query.count}`}`;
    case "mapInArquero":
      return `'MapInArquero ${query.fn.name}, ${list(query.fields.map(({ name }) => name))}`;
  }
}

const queryTree = (root: Query): TextTree =>
  foldTree<Query, TextTree>(root, (query, children) => ({ line: queryLine(query), children }));

export const queryText = (query: Query): string => treeLines(queryTree(query)).join("\n");

export function logicalText(plan: LogicalPlan, mostFields: number, suffixOf?: (node: LogicalPlan) => string): string {
  const treeOf = (node: LogicalPlan, children: TextTree[]): TextTree => ({
    line: logicalLine(node, mostFields) + (suffixOf?.(node) ?? ""),
    children,
    inner: node.kind === "InMemoryRelation" ? () => node.stored.planTree(false) : undefined,
  });
  return treeLines(foldTree(plan, treeOf)).join("\n");
}
