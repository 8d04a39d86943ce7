import type { Direction } from "../../columns/order.js";
import { elementType, type DataType, type Value } from "../../values/types.js";
import { formatValue, isDatetime, sqlName } from "../../values/type-traits.js";
import {
  keysOf,
  type AggregateCall,
  type Expression,
  type Named,
  type SortOrder,
  type WindowCall,
} from "../expression.js";
import { quoteIfNeeded } from "../sql/column-name.js";
import type { Syntax } from "../syntax.js";
import { frameInName, frameInPlan, type WindowFrame } from "../window-frame.js";
import { callInName, callInPlan } from "./function-text.js";

function valueText(value: Value, type: DataType): string {
  if (Array.isArray(value)) return `[${value.map((item) => valueText(item, elementType(type)))}]`;
  return value === null ? "null" : formatValue(value, type);
}

const labelled = ({ name, id, type }: Named): string => `${name}#${id}${type === "long" ? "L" : ""}`;
const castText = (isTry: boolean, child: string, type: DataType): string =>
  `${isTry ? "try_cast" : "cast"}(${child} as ${sqlName(type)})`;

function prefixFirst(prefix: string | false | undefined, args: string[]): string[] {
  return prefix ? [`${prefix} ${args[0]}`, ...args.slice(1)] : args;
}

export function aggregateText({ name, args, distinct, filter }: AggregateCall): string {
  const call = callInPlan(name, prefixFirst(distinct && "distinct", args.map(expressionText)));
  return filter ? `${call} FILTER (WHERE ${expressionText(filter)})` : call;
}

/** A window's function without its window. Spark shows a rank as taking the keys of the order. */
function windowFunctionText({ name, args, orders }: WindowCall): string {
  return callInPlan(name, (name.endsWith("rank") ? keysOf(orders) : args).map(expressionText));
}

function overText(keys: readonly string[], orders: readonly string[], frame?: WindowFrame): string {
  const clause = (words: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`${words} ${items.join(", ")}`] : [];
  return `OVER (${[...clause("PARTITION BY", keys), ...clause("ORDER BY", orders), ...(frame ? [frameInName(frame)] : [])].join(" ")})`;
}

/** An expression as a plan shows it. */
export function expressionText(expression: Expression): string {
  switch (expression.kind) {
    case "attribute":
      return labelled(expression);
    case "literal":
      return valueText(expression.value, expression.type);
    case "alias":
      return `${expressionText(expression.args[0])} AS ${labelled(expression)}`;
    case "cast":
      return castText(
        expression.mode === "try" && !expression.implicit,
        expressionText(expression.args[0]),
        expression.type,
      );
    case "call":
      return callInPlan(expression.name, expression.args.map(expressionText), expression.mode === "ansi");
    case "inSet": {
      const values = setTexts(expression.values, expression.args[0].type);
      return `${expressionText(expression.args[0])} INSET ${truncated(values, 25, expression.values.length).join(", ")}`;
    }
    case "aggregate":
      return aggregateText(expression);
    case "window": {
      const parts = [
        ...expression.keys.map(expressionText),
        ...expression.orders.map(orderText),
        frameInPlan(expression.frame),
      ];
      return `${windowFunctionText(expression)} windowspecdefinition(${parts.join(", ")})`;
    }
    case "udf":
      return `${expression.fn.name}(${expression.args.map(expressionText).join(", ")})`;
  }
}

/** The name Spark gives a result column that the user did not name, such as `sum(fine)`. */
export function columnName(expression: Expression): string {
  switch (expression.kind) {
    case "attribute":
    case "alias":
      return expression.name;
    case "literal": {
      if (expression.value === null) return "NULL";
      const text = formatValue(expression.value, expression.type);
      return isDatetime(expression.type) ? `${sqlName(expression.type).toUpperCase()} '${text}'` : text;
    }
    case "cast": {
      const child = columnName(expression.args[0]);
      if (expression.implicit) return child;
      return `${expression.mode === "try" ? "TRY_" : ""}CAST(${child} AS ${sqlName(expression.type).toUpperCase()})`;
    }
    case "call":
      return callInName(expression.name, expression.args.map(columnName));
    case "inSet":
      return expressionText(expression);
    case "aggregate":
      return callInName(
        expression.name,
        prefixFirst(expression.distinct && "DISTINCT", expression.args.map(columnName)),
      );
    case "window": {
      const orders = expression.orders.map((order) => `${columnName(order.key)} ${directionText(order)}`);
      const over = overText(expression.keys.map(columnName), orders, expression.frame);
      return `${callInName(expression.name, expression.args.map(columnName))} ${over}`;
    }
    case "udf":
      return `${expression.fn.name}(${expression.args.map(columnName).join(", ")})`;
  }
}

const directionText = ({ ascending, nullsFirst }: Direction): string =>
  `${ascending ? "ASC" : "DESC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;

export const orderText = (order: SortOrder): string => `${expressionText(order.key)} ${directionText(order)}`;

/** An unresolved expression. The leading quote is Spark's mark for a name it has not looked up yet. */
export function syntaxText(syntax: Syntax): string {
  switch (syntax.kind) {
    case "column":
      return `'${syntax.parts.map(quoteIfNeeded).join(".")}`;
    case "star":
      return syntax.qualifier ? `${syntax.qualifier}.*` : "*";
    case "literal":
      return valueText(syntax.value, syntax.type);
    case "alias":
      return `${syntaxText(syntax.child)} AS ${syntax.name}`;
    case "cast":
      return castText(syntax.form === "try", syntaxText(syntax.child), syntax.type);
    case "call":
      return callInPlan(syntax.name, prefixFirst(syntax.distinct && "distinct", syntax.args.map(syntaxText)));
    case "window":
      return `${syntaxText(syntax.child)} ${overText(syntax.keys.map(syntaxText), syntax.orders.map(syntaxText), syntax.frame)}`;
    case "udf":
      return `${syntax.fn.name}(${syntax.args.map(syntaxText).join(", ")})`;
    case "order":
      return `${syntaxText(syntax.child)} ${directionText(syntax)}`;
  }
}

/** Cuts a long list the way plans do. */
export function truncated(items: readonly string[], most: number, total = items.length): readonly string[] {
  return total <= most ? items : [...items.slice(0, most), `... ${total - most} more fields`];
}

/** A set's members in order. Of a very large set, only enough to fill a plan's line. */
export function setTexts(values: readonly Value[], type: DataType): string[] {
  return values
    .slice(0, 1000)
    .map((value) => valueText(value, type))
    .sort();
}
