import {
  alias,
  fingerprint,
  hasWindow,
  mapOperands,
  sameExpression,
  substitute,
  toAttribute,
  unaliased,
  type Alias,
  type Expression,
  type Named,
  type NextId,
  type WindowCall,
} from "../../plan/expression.js";
import { project, type LogicalPlan } from "../../plan/logical.js";
import { isConstant } from "../facts.js";

/** Equal for two calls that one Window operator can serve. */
const windowOf = (call: WindowCall): string =>
  fingerprint({ ...call, name: "", args: [], frame: { unit: "rows", from: 0, to: 0 } });

/**
 * A select with window functions becomes three steps. `below` computes what they read. Then one Window operator for each
 * distinct window appends their results, and a select on top does the rest.
 */
export function windowPlan(
  columns: readonly Named[],
  below: (inputs: readonly Named[]) => LogicalPlan,
  nextId: NextId,
): LogicalPlan {
  const inputs = columns.filter((column) => !hasWindow(column));
  let computed = 0;
  function asInput(part: Expression): Expression {
    if (isConstant(part)) return part;
    const known = inputs.find((input) =>
      input.kind === "attribute"
        ? sameExpression(input, part)
        : input.name.startsWith("_w") && sameExpression(input, part),
    );
    if (known) return toAttribute(known);
    inputs.push(part.kind === "attribute" ? part : alias(part, `_w${computed++}`, nextId()));
    return toAttribute(inputs[inputs.length - 1]);
  }
  const readingInputs = (part: Expression): Expression | undefined =>
    part.kind === "window"
      ? mapOperands(part, asInput)
      : part.kind === "aggregate" || part.kind === "attribute"
        ? asInput(part)
        : undefined;
  const windowed = columns.filter(hasWindow).map((column) => substitute(column, readingInputs) as Alias);

  const calls: Alias[] = [];
  const results = windowed.map((column): Named => {
    if (column.args[0].kind === "window") return toAttribute(calls[calls.push(column) - 1]);
    return substitute(column, (part) =>
      part.kind === "window"
        ? toAttribute(calls[calls.push(alias(part, `_we${calls.length}`, nextId())) - 1])
        : undefined,
    ) as Named;
  });
  const callOf = (column: Alias): WindowCall => unaliased(column) as WindowCall;
  const windows = [...new Set(calls.map((column) => windowOf(callOf(column))))].reduce((child, window): LogicalPlan => {
    const added = calls.filter((column) => windowOf(callOf(column)) === window);
    const { keys, orders } = callOf(added[0]);
    return { kind: "Window", added, keys, orders, child };
  }, below(inputs));
  return project(
    columns.map((column) => results.find(({ id }) => id === column.id) ?? toAttribute(column)),
    windows,
  );
}
