// These rules put a constant in place of a column that is known to hold it. ConstantFolding can then compute more while
// planning, and more tests compare a column with a literal, as a data source needs. ConstantPropagation learns the
// value from an equality in a filter.
//
// Example:
//   tickets.filter("code = 7 AND id > code")
// Before ConstantPropagation:
//   Filter ((code = 7) AND (id > cast(code as bigint)))
//   +- Relation [id,state,code,fine] parquet
// After ConstantPropagation:
//   Filter ((code = 7) AND (id > cast(7 as bigint)))
//   +- Relation [id,state,code,fine] parquet
//
// FoldablePropagation learns the value from a select below.
// Example:
//   tickets.selectExpr("id", "2015 AS year").orderBy("year", "id")
// Before FoldablePropagation:
//   Sort [year ASC, id ASC], true
//   +- Project [id, 2015 AS year]
//      +- Relation [id,state,code,fine] parquet
// After FoldablePropagation:
//   Sort [2015 ASC, id ASC], true
//   +- Project [id, 2015 AS year]
//      +- Relation [id,state,code,fine] parquet
//
// An equality under OR does not hold for every row that passes.
// Counter-example:
//   tickets.filter("code = 7 OR id > code")
// Unchanged by ConstantPropagation:
//   Filter ((code = 7) OR (id > cast(code as bigint)))
//   +- Relation [id,state,code,fine] parquet
import {
  alias,
  conjuncts,
  isCall,
  mapOperands,
  substitute,
  type Expression,
  type Literal,
  type Named,
} from "../../plan/expression.js";
import { computesColumns, isUnary, mapExpressions, type LogicalPlan } from "../../plan/logical.js";
import { rememberedPerNode } from "../../plan/remembered.js";
import { transformUp } from "../../plan/tree.js";
import { isFractional } from "../../values/type-traits.js";
import { passesValuesOn } from "../constraints.js";

/** The value of each column that is known to be constant, by the column's id. */
type Constants = ReadonlyMap<number, Literal>;

const NO_CONSTANTS: Constants = new Map();

/** The columns of a plan that a select has set to a constant. */
const constantColumns = rememberedPerNode((plan: LogicalPlan): Constants => {
  if (!passesValuesOn(plan)) return NO_CONSTANTS;
  const below = constantColumns(plan.child);
  if (!computesColumns(plan)) return below;
  const constants = new Map<number, Literal>();
  for (const column of plan.columns) {
    const value = column.kind === "alias" ? column.args[0] : undefined;
    const constant = below.get(column.id) ?? (value?.kind === "literal" ? value : undefined);
    if (constant) constants.set(column.id, constant);
  }
  return constants;
});

const withConstants = (expression: Expression, constants: Constants): Expression =>
  substitute(expression, (part) => (part.kind === "attribute" ? constants.get(part.id) : undefined));

function fromSelects(node: LogicalPlan): LogicalPlan {
  const constants = isUnary(node) ? constantColumns(node.child) : NO_CONSTANTS;
  if (constants.size === 0 || node.kind === "Generate") return node;
  const replaced = mapExpressions(node, (expression) => withConstants(expression, constants));
  if (replaced === node || !computesColumns(node) || !computesColumns(replaced)) return replaced;
  // A column that became a bare constant still needs its name.
  const columns = replaced.columns.map((column: Expression, index) =>
    column.kind === "literal" ? alias(column, node.columns[index].name, node.columns[index].id) : (column as Named),
  );
  return { ...replaced, columns };
}

function fromEqualities(node: LogicalPlan): LogicalPlan {
  if (node.kind !== "Filter") return node;
  const equalities = new Set<Expression>();
  const constants = new Map<number, Literal>();
  for (const part of conjuncts(node.condition)) {
    if (!isCall(part, "=")) continue;
    const column = part.args.find((arg) => arg.kind === "attribute");
    const constant = part.args.find((arg) => arg.kind === "literal");
    if (!column || !constant || constants.has(column.id)) continue;
    // 0.0 equals -0.0, yet the two are not the same value.
    if (isFractional(column.type)) continue;
    constants.set(column.id, constant);
    equalities.add(part);
  }
  if (constants.size === 0) return node;
  const rewritten = (part: Expression): Expression => {
    if (isCall(part, "and")) return mapOperands(part, rewritten);
    // The equality itself must stay, or nothing would test the column. Spark keeps its test for null too.
    return equalities.has(part) || isCall(part, "isnotnull") ? part : withConstants(part, constants);
  };
  return mapExpressions(node, rewritten);
}

export function foldablePropagation(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, fromSelects);
}

export function constantPropagation(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, fromEqualities);
}
