import { buildVector } from "../../columns/build.js";
import { offsetsOf } from "../../columns/elements.js";
import type { Direction } from "../../columns/order.js";
import { withoutCodes } from "../../columns/take.js";
import { presentReader, type Vector } from "../../columns/vector.js";
import { isLiteral, literal, type AggregateCall, type Expression } from "../../plan/expression.js";
import { sameExpression } from "../../plan/fingerprint.js";
import { isOrderable } from "../../values/type-traits.js";
import { sameType, type DataType } from "../../values/types.js";
import { acceptsImplicitly } from "../coercion.js";
import { always, type Accumulator, type AggregateFunction, type Definitions, type Overload } from "../definition.js";
import { cannotBeOrdered, differentTypes, unexpectedType, type Signature } from "../signatures.js";
import { constantAs } from "./constants.js";
import { GroupedRows, listsOfRecords, recordsOfGroups, withoutNulls, type RowsOfGroups } from "./grouped-rows.js";
import { recordsOf } from "./object-states.js";
import { stateField } from "./sums.js";
import { ARGUMENTS_PER_ORDER, badWithinGroup, splitAtOrders } from "./within-group.js";

// Joins a group's values into one text. Each value is kept with its sort keys, and they are sorted only at the end.

const NO_DELIMITER = literal(null, "void");
const FIRST_KEY = 2;

/** The positions of the sort keys among a call's arguments. */
const keyPositions = (args: readonly unknown[]): number[] =>
  Array.from(
    { length: (args.length - FIRST_KEY) / ARGUMENTS_PER_ORDER },
    (_, n) => FIRST_KEY + n * ARGUMENTS_PER_ORDER,
  );

const directionsIn = (args: readonly Expression[]): Direction[] =>
  keyPositions(args).map((position) => ({
    ascending: isLiteral(args[position + 1], true),
    nullsFirst: isLiteral(args[position + 2], true),
  }));

const delimiterIn = (argument: Expression): string =>
  (constantAs(argument.type === "binary" ? "binary" : "string", argument, "The delimiter") ?? "") as string;

const resolve: Signature["resolve"] = (types) => {
  const [value, delimiter, ...orders] = types;
  const wrong = [value, delimiter].findIndex((type) => !acceptsImplicitly(type, "string"));
  if (wrong >= 0) return unexpectedType(wrong, '"STRING" or "BINARY"', types[wrong]);
  const [returns, between] = [value, delimiter].map((type): DataType => (type === "binary" ? "binary" : "string"));
  if (delimiter !== "void" && !sameType(returns, between)) return differentTypes([returns, between]);
  const unordered = orders.find((type) => !isOrderable(type));
  if (unordered) return cannotBeOrdered(unordered);
  return { inputs: [returns, delimiter === "void" ? delimiter : between, ...orders], returns };
};

function check(args: readonly Expression[], distinct: boolean): void {
  const [value, delimiter] = args;
  delimiterIn(delimiter);
  const isText = value.type === "string" || value.type === "binary";
  if (!distinct || keyPositions(args).every((position) => isText && sameExpression(args[position], value))) return;
  throw badWithinGroup(
    "MISMATCH_WITH_DISTINCT_INPUT",
    "With DISTINCT, listagg() can be ordered only by its own text. Write the same string expression in both places.",
  );
}

/** The type of a saved state: a record for each value, with its keys first. */
function itemsType({ type, args }: AggregateCall): DataType {
  const keys = keyPositions(args).map((position, order) => [`key${order}`, args[position].type] as const);
  return recordsOf({ ...Object.fromEntries(keys), value: type });
}

/** Joins the last column of rows that are in the order of their groups. A group with no rows gives null. */
function joinedInGroups(type: DataType, { groups, columns }: RowsOfGroups, delimiter: string, count: number): Vector {
  const read = presentReader(columns[columns.length - 1]) as (row: number) => string;
  const starts = offsetsOf(groups, count);
  return buildVector(type, count, (group) => {
    const texts: string[] = [];
    for (let row = starts[group]; row < starts[group + 1]; row++) texts.push(read(row));
    return texts.length === 0 ? null : texts.join(delimiter);
  });
}

function joining(call: AggregateCall): Accumulator {
  const { type, args } = call;
  const delimiter = delimiterIn(args[1]);
  const keys = keyPositions(args);
  const held = new GroupedRows([...keys.map((position) => args[position].type), type]);
  return {
    update(groups, inputs) {
      const present = withoutNulls({ groups, columns: [inputs[0], ...keys.map((position) => inputs[position])] });
      const [values, ...orders] = present.columns;
      held.add({ groups: present.groups, columns: [...orders, values] });
    },
    merge: (groups, [saved]) => held.add(recordsOfGroups(groups, saved)),
    state(groupCount) {
      const { groups, columns } = held.sorted();
      return [listsOfRecords(itemsType(call), { groups, columns: columns.map(withoutCodes) }, groupCount)];
    },
    result: (groupCount) => joinedInGroups(type, held.sorted(directionsIn(args)), delimiter, groupCount),
    extraBytes: () => held.bytes,
  };
}

const listagg: AggregateFunction = {
  signature: { least: 1, most: 2, defaults: [NO_DELIMITER], resolve },
  check,
  nullable: always,
  holdsObjects: true,
  stateFields: (call) => [stateField("buf", itemsType(call))],
  accumulator: joining,
};

const ORDERED = "listagg within group";

export const listaggFunctions: Definitions = {
  listagg,
  string_agg: listagg,
  [ORDERED]: {
    ...listagg,
    signature: { least: FIRST_KEY + ARGUMENTS_PER_ORDER, most: Infinity, resolve },
    needsWholeGroup: true,
  },
};

/** Fills in the delimiter of an ordered call, whose place is before the orders. */
export const orderedListagg: Overload = (name, args) => {
  if (name !== ORDERED && name !== "string_agg within group") return undefined;
  const [written, orders] = splitAtOrders(args);
  if (written.length === FIRST_KEY) return [ORDERED, args];
  // The function without orders explains a wrong number of arguments.
  return written.length === 1 ? [ORDERED, [...written, NO_DELIMITER, ...orders]] : ["listagg", written];
};
