import { literal, mapOperands, type Alias, type Expression } from "../../plan/expression.js";
import type { LogicalPlan } from "../../plan/logical.js";
import { transformUp } from "../../plan/tree.js";
import { isConstant } from "../facts.js";

function simplified(call: Expression): Expression {
  if (call.kind !== "window") return call;
  const { name, args, orders, frame } = call;
  const keys = call.keys.filter((key) => !isConstant(key));
  const startsAtTop = frame.unit === "rows" && frame.from === -Infinity && (frame.to === 0 || frame.to === Infinity);
  return name === "first" && orders.length > 0 && startsAtTop
    ? { ...call, keys, name: "nth_value", args: [args[0], literal(1, "int"), args[1]] }
    : { ...call, keys };
}

/** A constant key splits nothing, so `partitionBy(lit(1))` is no partition at all. And `first` need not aggregate. */
export function simplifyWindows(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) =>
    node.kind === "Window"
      ? {
          ...node,
          keys: node.keys.filter((key) => !isConstant(key)),
          added: node.added.map((column) => mapOperands(column, simplified) as Alias),
        }
      : node,
  );
}
