import type { Syntax, WindowSyntax } from "../syntax.js";
import type { WindowFrame } from "../window-frame.js";
import type { Tokens } from "./tokens.js";

function readOrder(tokens: Tokens, child: Syntax): Syntax {
  const ascending = tokens.accept("ASC") || !tokens.accept("DESC");
  const nullsFirst = tokens.accept("NULLS", "FIRST") || (!tokens.accept("NULLS", "LAST") && ascending);
  return { kind: "order", child, ascending, nullsFirst };
}

function readBound(tokens: Tokens): number {
  if (tokens.accept("CURRENT", "ROW")) return 0;
  const isNumber = tokens.peek().kind === "number" && /^\d+$/.test(tokens.peek().text);
  if (!isNumber && !tokens.accept("UNBOUNDED")) tokens.fail("expected UNBOUNDED, CURRENT ROW or a whole number");
  const distance = isNumber ? Number(tokens.next().text) : Infinity;
  if (tokens.accept("PRECEDING")) return 0 - distance;
  tokens.expect("FOLLOWING");
  return distance;
}

function readFrame(tokens: Tokens): WindowFrame | undefined {
  const unit = (["rows", "range"] as const).find((word) => tokens.accept(word.toUpperCase()));
  if (!unit) return undefined;
  if (!tokens.accept("BETWEEN")) return { unit, from: readBound(tokens), to: 0 };
  const from = readBound(tokens);
  tokens.expect("AND");
  return { unit, from, to: readBound(tokens) };
}

/** Reads what stands inside `OVER (...)`. */
export function readWindow(tokens: Tokens, expression: () => Syntax): WindowSyntax {
  return {
    keys: tokens.accept("PARTITION", "BY") ? tokens.list(expression) : [],
    orders: tokens.accept("ORDER", "BY") ? tokens.list(() => readOrder(tokens, expression())) : [],
    frame: readFrame(tokens),
  };
}
