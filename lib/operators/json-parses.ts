// Keeps the metric `jsonParses`. The functions know nothing of tasks, so the operators that call them do the counting.

import { rowsWhere } from "../columns/take.js";
import { isValid, type Vector } from "../columns/vector.js";
import type { RowFunction } from "../functions/definition.js";
import { taskIfAny } from "./task-scope.js";

function countParses(count: number): void {
  const counters = taskIfAny()?.counters;
  if (counters) counters.jsonParses += count;
}

/** The same function, counting one parse for each call. */
export function countingParses(parse: RowFunction): RowFunction {
  return (...args) => {
    countParses(1);
    return parse(...args);
  };
}

/** Counts one parse for each text that is not null. */
export function countParsesOf(texts: Vector): void {
  countParses(rowsWhere(texts.length, (row) => isValid(texts.validity, row)).length);
}
