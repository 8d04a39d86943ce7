import { vectorOf } from "../columns/build.js";
import { hashPartitions } from "../columns/hashes.js";
import { trueRows } from "../columns/select.js";
import { allOf, call } from "../functions/call.js";
import { isDeterministic } from "../functions/registry.js";
import { compileProjection } from "../operators/evaluate.js";
import {
  distinctExpressions,
  isCall,
  partsOfKind,
  readsOnly,
  references,
  type Attribute,
  type Expression,
} from "../plan/expression.js";
import type { FileTable, Logical } from "../plan/logical.js";
import type { Value } from "../values/types.js";

// Which of a table's files a filter rules out, going only by their paths.

/** The strongest test that follows from `condition` and reads only `columns`, if there is one. */
export function partReading(condition: Expression, columns: readonly Attribute[]): Expression | undefined {
  if (readsOnly([condition], columns)) return condition;
  if (!isCall(condition, "and", "or")) return undefined;
  const parts = condition.args.flatMap((part) => partReading(part, columns) ?? []);
  if (parts.length === 2) return call(condition.name, ...parts);
  // One half of an AND follows from the whole, but one half of an OR does not.
  return condition.name === "and" ? parts[0] : undefined;
}

export const partitionColumns = ({ output, table }: Logical<"Relation">): readonly Attribute[] =>
  output.slice(output.length - table.partitionFields.length);

export function partitionFiltersOf(relation: Logical<"Relation">, conditions: readonly Expression[]): Expression[] {
  const columns = partitionColumns(relation);
  const usable = conditions.filter(
    (condition) => isDeterministic(condition) && partsOfKind([condition], "udf").length === 0,
  );
  const whole = usable.filter((condition) => readsOnly([condition], columns));
  const implied = usable.flatMap((condition) => partReading(condition, columns) ?? []);
  return distinctExpressions([...whole, ...implied]).filter((test) => references([test]).length > 0);
}

/** Partition pruning: the files in folders that fail the filters are never opened. */
export function withPartitionsPruned(relation: Logical<"Relation">, filters: readonly Expression[]): FileTable {
  const { table } = relation;
  if (filters.length === 0) return table;
  const { files } = table;
  const columns = table.partitionFields.map(({ type }, index) =>
    vectorOf(
      type,
      files.map((file) => file.partitionValues?.[index] ?? null),
    ),
  );
  const test = compileProjection([allOf(filters)], partitionColumns(relation), 0);
  return {
    ...table,
    isPruned: true,
    files: Array.from(trueRows(test({ length: files.length, columns }).columns[0]), (row) => files[row]),
  };
}

/** The values of `column` that can pass the test, if they can be listed. */
function possibleValues(test: Expression, column: Attribute): readonly Value[] | undefined {
  const isColumn = (part: Expression): boolean => part.kind === "attribute" && part.id === column.id;
  if (test.kind === "inSet") return isColumn(test.args[0]) ? test.values : undefined;
  if (test.kind !== "call" || !test.args.some(isColumn)) return undefined;
  const constants = test.args.flatMap((arg) => (arg.kind === "literal" ? [arg.value] : []));
  if (constants.length !== test.args.length - 1) return undefined;
  if (test.name === "isnull") return [null];
  return test.name === "=" || test.name === "<=>" || (test.name === "in" && isColumn(test.args[0]))
    ? constants
    : undefined;
}

/** Bucket pruning: a value's hash says which bucket it is in, so a filter for some values needs only theirs. */
export function selectedBuckets(test: Expression, column: Attribute, count: number): number[] | undefined {
  if (isCall(test, "and", "or")) {
    const [left, right] = test.args.map((part) => selectedBuckets(part, column, count));
    if (!left || !right) return test.name === "and" ? (left ?? right) : undefined;
    return test.name === "and" ? left.filter((bucket) => right.includes(bucket)) : [...new Set([...left, ...right])];
  }
  const values = possibleValues(test, column);
  return values && [...new Set(hashPartitions([vectorOf(column.type, values)], values.length, count))];
}
