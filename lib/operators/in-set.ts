import { inRange } from "../columns/booleans.js";
import { vectorOf } from "../columns/build.js";
import { KeyTable } from "../columns/key-table.js";
import { isValid, markNull, type Validity, type Vector } from "../columns/vector.js";
import type { InSet } from "../plan/expression.js";
import type { Value } from "../values/types.js";

/** A set may be large, so its hash table is built once for all the operators and tasks of a stage that test it. */
let tables = new WeakMap<readonly Value[], KeyTable>();
let stage: { readonly id: number; readonly tables: KeyTable[] } | undefined;

export function forgetSetsOfOtherStages(id: number): void {
  if (stage?.id === id) return;
  for (const table of stage?.tables ?? []) table.clear();
  tables = new WeakMap();
  stage = { id, tables: [] };
}

function tableOf({ values, args: [{ type }] }: InSet): KeyTable {
  const known = tables.get(values);
  if (known) return known;
  const table = new KeyTable([type]);
  table.numberRows([vectorOf(type, values)], values.length);
  table.freeze();
  table.outliveTask();
  stage?.tables.push(table);
  tables.set(values, table);
  return table;
}

/** Whether each value is in the set. If the set has a null, a value that is not found gives null, as in SQL. */
export function membership(expression: InSet): (vector: Vector) => Vector {
  const table = tableOf(expression);
  const hasNull = expression.values.includes(null);
  return (vector) => {
    const { length } = vector;
    const numbers = table.numberRows([vector], length);
    const values = inRange({ type: "int", length, validity: null, values: numbers }, 0n, BigInt(table.size));
    if (!hasNull) return { type: "boolean", length, validity: vector.validity, values };
    let validity: Validity = null;
    for (let row = 0; row < length; row++)
      if (!values[row] || !isValid(vector.validity, row)) validity = markNull(validity, row, length);
    return { type: "boolean", length, validity, values };
  };
}
