import { windowFunctionNamed } from "../../functions/registry.js";
import type { Expression, SortOrder, WindowCall } from "../../plan/expression.js";
import { columnName } from "../../plan/text/expression-text.js";
import { frameInName, sameFrame, VALUES_SO_FAR, WHOLE_GROUP, type WindowFrame } from "../../plan/window-frame.js";
import { SparkError } from "../../values/errors.js";
import { isNumeric, quotedName } from "../../values/type-traits.js";

function checkFrame(frame: WindowFrame, orders: readonly SortOrder[]): void {
  const refuse = (condition: string, problem: string): never => {
    throw new SparkError(`DATATYPE_MISMATCH.${condition}`, `The frame ${frameInName(frame)} ${problem}.`);
  };
  const { unit, from, to } = frame;
  if (from === Infinity || to === -Infinity) refuse("SPECIFIED_WINDOW_FRAME_INVALID_BOUND", "can hold no row");
  if (from > to) refuse("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", "starts after it ends");
  if (unit === "rows" || (from === -Infinity && to === Infinity)) return;
  if (orders.length === 0) refuse("RANGE_FRAME_WITHOUT_ORDER", "needs the window to have an orderBy()");
  if ([from, to].every((bound) => bound === 0 || !Number.isFinite(bound))) return;
  if (orders.length > 1) refuse("RANGE_FRAME_MULTI_ORDER", "needs the window to be ordered by just one column");
  const { type } = orders[0].key;
  if (!isNumeric(type) && type !== "date")
    refuse(
      "SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE",
      `needs an order by a number or a date, not by a ${quotedName(type)}`,
    );
}

/** A checked function over a window, with its frame filled in. */
export function windowCall(
  call: Expression,
  keys: readonly Expression[],
  orders: readonly SortOrder[],
  given: WindowFrame | undefined,
): WindowCall {
  const own = call.kind === "call" ? windowFunctionNamed(call.name) : undefined;
  if (call.kind !== "aggregate" && !(own && call.kind === "call")) {
    throw new SparkError(
      "UNSUPPORTED_EXPR_FOR_WINDOW",
      `"${columnName(call)}" cannot go over a window. Call over() on an aggregate, a rank, lag() or lead(), before any alias().`,
    );
  }
  const { name, args, mode, type, nullable } = call;
  if (call.kind === "aggregate" && call.distinct) {
    throw new SparkError(
      "DISTINCT_WINDOW_FUNCTION_UNSUPPORTED",
      `"${columnName(call)}" cannot go over a window. Use size(collect_set(...)).`,
    );
  }
  if (own && orders.length === 0)
    throw new SparkError(
      "_LEGACY_ERROR_TEMP_1037",
      `${name}() needs its window to be ordered. Add orderBy() to the window.`,
    );
  const required = own?.frame?.(args);
  if (given && required && !sameFrame(given, required)) {
    const condition = name === "lag" || name === "lead" ? "_LEGACY_ERROR_TEMP_1035" : "_LEGACY_ERROR_TEMP_1036";
    throw new SparkError(
      condition,
      `${name}() has a frame of its own. Give it a window without rowsBetween() or rangeBetween().`,
    );
  }
  const frame = given ?? required ?? (orders.length > 0 ? VALUES_SO_FAR : WHOLE_GROUP);
  checkFrame(frame, orders);
  return { kind: "window", name, args, mode, type, nullable, keys, orders, frame };
}
