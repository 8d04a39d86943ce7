import type { Batch } from "../columns/vector.js";
import type { Field } from "../values/types.js";
import { ascending, toAttribute, type Attribute, type Expression, type Named, type SortOrder } from "./expression.js";
import { joinOutput, type JoinHint, type JoinType } from "./join.js";
import type { FileSource, RangeBounds, ShippedFunction } from "./query.js";

export interface DataFile {
  readonly path: string;
  readonly bytes: number;
}

/** A source with its files listed and its columns known. */
export interface FileTable {
  readonly source: FileSource;
  readonly files: readonly DataFile[];
  readonly fields: readonly Field[];
}

interface Unary<Kind> {
  readonly kind: Kind;
  readonly child: LogicalPlan;
}

interface Leaf<Kind> {
  readonly kind: Kind;
  readonly output: readonly Attribute[];
}

/** What to compute, with every name resolved. The kinds carry Spark's names. */
export type LogicalPlan =
  | (Leaf<"Relation"> & { readonly table: FileTable })
  | (Leaf<"LocalRelation"> & { readonly batch: Batch })
  | (Leaf<"Range"> & { readonly bounds: RangeBounds; readonly partitions: number })
  /** With `hidesJoinKeys` it tops a join on names, and a select may still reach each side's own key. */
  | (Unary<"Project"> & { readonly columns: readonly Named[]; readonly hidesJoinKeys?: boolean })
  | (Unary<"ResolvedHint"> & { readonly hint: JoinHint })
  | {
      readonly kind: "Join";
      readonly children: readonly LogicalPlan[];
      readonly type: JoinType;
      readonly condition?: Expression;
      readonly hints: readonly (JoinHint | undefined)[];
    }
  | (Unary<"Filter"> & { readonly condition: Expression })
  | (Unary<"SubqueryAlias"> & { readonly name: string })
  | (Unary<"Aggregate"> & { readonly keys: readonly Expression[]; readonly columns: readonly Named[] })
  | (Unary<"Deduplicate"> & { readonly keys: readonly Attribute[] })
  | (Unary<"Expand"> & {
      readonly projections: readonly (readonly Expression[])[];
      readonly output: readonly Attribute[];
    })
  | (Unary<"Sort"> & { readonly orders: readonly SortOrder[]; readonly global: boolean })
  | (Unary<"GlobalLimit"> & { readonly count: number })
  | (Unary<"LocalLimit"> & { readonly count: number })
  | (Unary<"Repartition"> & { readonly count: number; readonly shuffle: boolean })
  /** By hash the directions in `orders` mean nothing. */
  | (Unary<"RepartitionByExpression"> & {
      readonly count?: number;
      readonly orders: readonly SortOrder[];
      readonly byRange: boolean;
    })
  | (Unary<"MapInArquero"> & { readonly fn: ShippedFunction; readonly output: readonly Attribute[] })
  | { readonly kind: "Union"; readonly children: readonly LogicalPlan[] };

export type Logical<Kind extends LogicalPlan["kind"]> = Extract<LogicalPlan, { kind: Kind }>;

export const project = (columns: readonly Named[], child: LogicalPlan): LogicalPlan => ({
  kind: "Project",
  columns,
  child,
});
export const filter = (condition: Expression, child: LogicalPlan): LogicalPlan => ({
  kind: "Filter",
  condition,
  child,
});

/** A union takes its columns from its first child. */
export function unionOutput(outputs: readonly (readonly Attribute[])[]): Attribute[] {
  return outputs[0].map((column, index) => ({ ...column, nullable: outputs.some((output) => output[index].nullable) }));
}

export function outputOf(plan: LogicalPlan): readonly Attribute[] {
  if ("output" in plan) return plan.output;
  if ("columns" in plan) return plan.columns.map(toAttribute);
  if (plan.kind === "Union") return unionOutput(plan.children.map(outputOf));
  if (plan.kind === "Join") return joinOutput(plan.type, plan.children.map(outputOf));
  if (plan.kind !== "SubqueryAlias") return outputOf(plan.child);
  return outputOf(plan.child).map((column) => ({ ...column, qualifier: plan.name }));
}

export const rangeLength = ({ start, end, step }: RangeBounds): number => Math.max(0, Math.ceil((end - start) / step));

export function rangeOrder({ output, bounds }: { output: readonly Attribute[]; bounds: RangeBounds }): SortOrder {
  return bounds.step > 0 ? ascending(output[0]) : { key: output[0], ascending: false, nullsFirst: false };
}

/** Applies `change` to each expression of this node alone. Gives back the very same node when none changed. */
export function mapExpressions(plan: LogicalPlan, change: (expression: Expression) => Expression): LogicalPlan {
  let changed = false;
  const one = <E extends Expression>(expression: E): E => {
    const result = change(expression);
    changed ||= result !== expression;
    return result as E;
  };
  const mapped = {
    ...plan,
    ...("condition" in plan && plan.condition && { condition: one(plan.condition) }),
    ...("keys" in plan && { keys: plan.keys.map(one) }),
    ...("columns" in plan && { columns: plan.columns.map(one) }),
    ...("orders" in plan && { orders: plan.orders.map((order) => ({ ...order, key: one(order.key) })) }),
    ...("projections" in plan && { projections: plan.projections.map((projection) => projection.map(one)) }),
  };
  return changed ? (mapped as LogicalPlan) : plan;
}

export function expressionsOf(plan: LogicalPlan): Expression[] {
  const found: Expression[] = [];
  mapExpressions(plan, (expression) => (found.push(expression), expression));
  return found;
}
