import { call } from "../functions/call.js";
import { isDeterministic, propagatesNull } from "../functions/registry.js";
import {
  conjuncts,
  distinctExpressions,
  hasAggregate,
  hasWindow,
  isCall,
  operands,
  partsOfKind,
  readsOnly,
  rebind,
  sameExpression,
  substitute,
  toAttribute,
  type Attribute,
  type Expression,
  type Named,
} from "../plan/expression.js";
import { isInner, isPadded, onlyFilters, RIGHT, SIDES } from "../plan/join.js";
import { outputOf, rangeLength, type LogicalPlan } from "../plan/logical.js";

// What is known about a plan's rows without running it.

export function isConstant(expression: Expression): boolean {
  const needsOperator =
    hasAggregate(expression) || hasWindow(expression) || partsOfKind([expression], "udf").length > 0;
  return isDeterministic(expression) && !needsOperator && readsOnly([expression], []);
}

export function maxRows(plan: LogicalPlan): number {
  switch (plan.kind) {
    case "LocalRelation":
      return plan.isOpaque ? Infinity : plan.batch.length;
    case "LogicalQueryStage":
      return plan.rows;
    case "Range":
      return rangeLength(plan.bounds);
    case "GlobalLimit":
      return Math.min(plan.count, maxRows(plan.child));
    case "Aggregate":
      return plan.keys.length === 0 ? 1 : maxRows(plan.child);
    case "Union":
      return plan.children.reduce((sum, child) => sum + maxRows(child), 0);
    case "Join": {
      const [left, right] = plan.children.map(maxRows);
      if (onlyFilters(plan.type)) return left;
      return left === Infinity || right === Infinity
        ? Infinity
        : isInner(plan.type)
          ? left * right
          : Math.max(left * right, left + right);
    }
    case "Sample":
      return plan.withReplacement ? Infinity : maxRows(plan.child);
    case "Relation":
    case "JDBCRelation":
    case "InMemoryRelation":
    case "LogicalRDD":
    case "Generate":
    case "Expand":
    case "MapInArquero":
      return Infinity;
    default:
      return maxRows(plan.child);
  }
}

/** An expression over a select's input, rewritten to use the select's own names where it can. */
export function throughAliases(expression: Expression, columns: readonly Named[]): Expression {
  return substitute(expression, (part) => {
    const column = columns.find((candidate) => sameExpression(candidate, part));
    return column && toAttribute(column);
  });
}

/** The columns that cannot be null if `expression` is not. */
function neededNotNull(expression: Expression): Attribute[] {
  if (expression.kind === "attribute") return [expression];
  return propagatesNull(expression) ? operands(expression).flatMap(neededNotNull) : [];
}

/** The conditions, and what follows from them: `a = b` and `a > 5` give `b > 5`, and that neither is null. */
export function withConsequences(conditions: readonly Expression[]): Expression[] {
  const known = conditions.filter(isDeterministic);
  const swapped = known.flatMap((equality) => {
    if (!isCall(equality, "=")) return [];
    const [a, b] = equality.args;
    if (a.kind !== "attribute" || b.kind !== "attribute") return [];
    const others = known.filter((other) => other !== equality && !isCall(other, "isnotnull"));
    return others.flatMap((other) => [rebind(other, [a], [b]), rebind(other, [b], [a])]);
  });
  const notNull = known.flatMap((condition) =>
    neededNotNull(isCall(condition, "isnotnull") ? condition.args[0] : condition),
  );
  const useful = swapped.filter(
    (condition) => !(isCall(condition, "=") && sameExpression(condition.args[0], condition.args[1])),
  );
  return distinctExpressions([...known, ...useful, ...notNull.map((column) => call("isnotnull", column))]);
}

function inheritedConstraints(plan: LogicalPlan): Expression[] {
  if (plan.kind === "Filter") return withConsequences([...constraintsOf(plan.child), ...conjuncts(plan.condition)]);
  if (plan.kind === "Union") {
    const output = outputOf(plan);
    const each = plan.children.map((child) =>
      constraintsOf(child).map((known) => rebind(known, outputOf(child), output)),
    );
    return each.reduce((common, next) => common.filter((known) => next.some((other) => sameExpression(known, other))));
  }
  if (plan.kind === "Join") {
    const sides = SIDES.flatMap((side) =>
      isPadded(plan.type, side) || (plan.type === "LeftAnti" && side === RIGHT)
        ? []
        : constraintsOf(plan.children[side]),
    );
    const isMet = plan.condition && (isInner(plan.type) || plan.type === "LeftSemi");
    return isMet ? withConsequences([...sides, ...conjuncts(plan.condition as Expression)]) : sides;
  }
  if ("output" in plan) return [];
  const below = constraintsOf(plan.child);
  return "columns" in plan ? [...below, ...below.map((known) => throughAliases(known, plan.columns))] : below;
}

/** Conditions that hold for every row of the plan. */
export function constraintsOf(plan: LogicalPlan): Expression[] {
  const output = outputOf(plan);
  const declared = output.filter(({ nullable }) => !nullable).map((column) => call("isnotnull", column));
  return distinctExpressions([
    ...inheritedConstraints(plan).filter((known) => readsOnly([known], output)),
    ...declared,
  ]);
}

/** Columns on which no two rows agree, if any are known. */
function uniqueKeys(plan: LogicalPlan): readonly Expression[] | undefined {
  if ("output" in plan || "children" in plan) return undefined;
  if (plan.kind === "Generate" || (plan.kind === "Sample" && plan.withReplacement)) return undefined;
  const keys = plan.kind === "Aggregate" ? plan.keys : uniqueKeys(plan.child);
  if (!keys || !("columns" in plan)) return keys;
  const renamed = keys.map((key) => throughAliases(key, plan.columns));
  return readsOnly(renamed, plan.columns) ? renamed : undefined;
}

export function isUniqueOn(plan: LogicalPlan, values: readonly Expression[]): boolean {
  return uniqueKeys(plan)?.every((key) => values.some((value) => sameExpression(value, key))) ?? false;
}
