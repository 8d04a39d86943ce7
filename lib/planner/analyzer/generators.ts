import { isGenerator } from "../../functions/registry.js";
import {
  alias,
  attribute,
  hasAggregate,
  hasWindow,
  isCall,
  operands,
  toAttribute,
  unaliased,
  type Alias,
  type Attribute,
  type Call,
  type Expression,
  type Named,
  type NextId,
} from "../../plan/expression.js";
import { expressionsOf, outputOf, project, type LogicalPlan } from "../../plan/logical.js";
import { rememberedPerNode } from "../../plan/remembered.js";
import { columnName } from "../../plan/text/expression-text.js";
import { childrenOf, nodesOf } from "../../plan/tree.js";
import { SparkError } from "../../values/errors.js";

export const hasGenerator = (expression: Expression): boolean =>
  isGenerator(expression) || operands(expression).some(hasGenerator);

const hasUnion = rememberedPerNode(
  (plan: LogicalPlan): boolean => plan.kind === "Union" || childrenOf(plan).some(hasUnion),
);

function definitionOf({ id }: Attribute, plan: LogicalPlan): Expression | undefined {
  for (const node of nodesOf(plan)) {
    const found = expressionsOf(node).find((column) => column.kind === "alias" && column.id === id);
    if (found) return found;
  }
  return undefined;
}

/** Spark's array types say whether an element can be null. Ours do not, so this looks at where the array came from. */
function mayHoldNull(array: Expression, plan: LogicalPlan): boolean {
  if (array.kind === "attribute") {
    const source = definitionOf(array, plan);
    return !source || hasUnion(plan) || mayHoldNull(unaliased(source), plan);
  }
  if (isCall(array, "array")) return array.args.some(({ nullable }) => nullable);
  if (isCall(array, "sort_array", "array_distinct")) return mayHoldNull(array.args[0], plan);
  if (array.kind === "aggregate" || array.kind === "window")
    return !["collect_list", "collect_set"].includes(array.name);
  return !isCall(array, "split");
}

function generate(column: Alias, child: LogicalPlan, nextId: NextId): LogicalPlan & { generated: Attribute[] } {
  const call = unaliased(column) as Call;
  const outer = call.name.endsWith("_outer");
  const element = { type: call.type, nullable: outer || mayHoldNull(call.args[0], child) };
  const shapes = call.name.startsWith("pos") ? [{ type: "int" as const, nullable: outer }, element] : [element];
  const names = [column.name, ...(column.more ?? [])];
  if (names.length !== shapes.length)
    throw new SparkError(
      "UDTF_ALIAS_NUMBER_MISMATCH",
      `${call.name}() gives ${shapes.length} columns, but has ${names.length} names.`,
    );
  const generated = shapes.map((shape, index) => attribute({ ...shape, name: names[index] }, nextId()));
  const generator = { ...call, name: call.name.replace("_outer", "") };
  return { kind: "Generate", generator, outer, kept: outputOf(child), generated, child };
}

/**
 * A select with `explode` becomes a Generate operator for each, under a select. `select` plans columns that have none.
 */
export function generatorPlan(
  columns: readonly Named[],
  child: LogicalPlan | undefined,
  select: (columns: readonly Named[]) => LogicalPlan,
  nextId: NextId,
): LogicalPlan {
  const nested = columns.map(unaliased).find((column) => operands(column).some(hasGenerator));
  if (nested) {
    throw new SparkError(
      "UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS",
      `explode() cannot be part of "${columnName(nested)}". Give it a column of its own, and use that in the next step.`,
    );
  }
  // An aggregate or a window has to see the rows before they multiply.
  if (!child || columns.some((column) => hasAggregate(column) || hasWindow(column))) {
    let generators = 0;
    const inputs = columns.map((column) => {
      if (!hasGenerator(column)) return column;
      const [array] = (unaliased(column) as Call).args;
      return alias(array, `_gen_input_${generators++}`, nextId());
    });
    const reading = columns.map((column, index): Named => {
      const input = toAttribute(inputs[index]);
      return hasGenerator(column)
        ? { ...(column as Alias), args: [{ ...(unaliased(column) as Call), args: [input] }] }
        : input;
    });
    return generatorPlan(reading, select(inputs), select, nextId);
  }
  let plan = child;
  const output = columns.flatMap((column): readonly Named[] => {
    if (!hasGenerator(column)) return [column];
    const step = generate(column as Alias, plan, nextId);
    plan = step;
    return step.generated;
  });
  return project(output, plan);
}
