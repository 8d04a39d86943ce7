import { constantVector } from "../columns/build.js";
import { distinctRows, forAllRows } from "../columns/distinct-rows.js";
import { take } from "../columns/take.js";
import { entryCount, valueReader, type Batch, type Vector } from "../columns/vector.js";
import { builderFor } from "../functions/call.js";
import { castFunction } from "../functions/cast.js";
import type { Evaluator, RowFunction, Rows, Shorthand } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import { attribute, positionOf, type Attribute, type Call, type Cast, type Expression } from "../plan/expression.js";
import { expressionText } from "../plan/text/expression-text.js";
import type { Value } from "../values/types.js";
import { membership } from "./in-set.js";
import { countingParses } from "./json-parses.js";
import { LEAST_ROWS, withoutRepeats } from "./repeated-work.js";
import { rowLoop, type Operand } from "./row-loop.js";
import { compileUdf } from "./udf.js";
import { shortcutFor } from "./vectorized/index.js";

// An expression compiles to a function from rows to a vector. Each call in it is evaluated for all the rows before
// the call above it, so the tree is walked once for a batch and not once for a row.

/** Dictionary entries and dates repeat often. The dates may be computed, which repeated-work.ts does not see. */
function isWorthDeduplicating(operand: Operand, hasShortcut: boolean): operand is Vector {
  if ("constant" in operand) return false;
  if ("entries" in operand) return operand.codes !== null && entryCount(operand.entries) * 2 < operand.length;
  return operand.type === "date" && !hasShortcut && operand.length >= LEAST_ROWS;
}

/** A constant is passed to a row loop as it is, with no vector. A null needs a vector, for its validity. */
const isConstant = (arg: Expression): boolean => arg.kind === "literal" && arg.value !== null;

function compileOperand(arg: Expression, input: readonly Attribute[]): (rows: Rows) => Operand {
  if (arg.kind === "literal" && isConstant(arg)) return () => ({ constant: arg.value });
  return compile(arg, input);
}

function compileRowWise(
  expression: Call | Cast,
  fn: RowFunction,
  nullTolerant: boolean,
  input: readonly Attribute[],
): Evaluator {
  const operands = expression.args.map((arg) => compileOperand(arg, input));
  const inputs = expression.args.map((arg) => (isConstant(arg) ? "constant" : arg.type));
  const key = expression.kind === "call" ? expression.name : expression.kind;
  const byRows = rowLoop({ key, inputs, result: expression.type, nullTolerant }, fn);
  const shortcut = shortcutFor(expression);
  const loop: typeof byRows = (values, length) => shortcut?.(values, length) ?? byRows(values, length);
  const varying = inputs.flatMap((type, index) => (type === "constant" ? [] : [index]));
  return (rows) => {
    const values = operands.map((operand) => operand(rows));
    const only = varying.length === 1 ? values[varying[0]] : undefined;
    // A function of one column with few values runs once for each of them.
    const mayRepeat = only && isWorthDeduplicating(only, shortcut !== undefined);
    const distinct = mayRepeat && distinctRows([only], rows.length, rows.length >> 1);
    if (!distinct) return loop(values, rows.length);
    const distinctValues = values.with(varying[0], take(only, distinct.rows));
    return forAllRows(loop(distinctValues, distinct.rows.length), distinct);
  };
}

function compileCast(cast: Cast, input: readonly Attribute[]): Evaluator {
  const { args, type, mode, zone } = cast;
  const areBothBytes = [args[0].type, type].every((side) => side === "string" || side === "binary");
  if (!areBothBytes) return compileRowWise(cast, castFunction(args[0].type, type, mode, zone), false, input);
  // A string is held as its bytes, so only the vector's type changes. Bytes that are not UTF-8 stay, as in Spark.
  const evaluate = compile(args[0], input);
  return (rows) => ({ ...evaluate(rows), type }) as Vector;
}

/** Compiles a shorthand such as `nullif`. Its first argument is computed once, as one more column. */
function compileShorthand(call: Call, { expand }: Shorthand, input: readonly Attribute[]): Evaluator {
  // A constant stays one, since some shorthands read its value.
  if (call.args.length === 0 || call.args[0].kind === "literal")
    return compile(expand(call.args, builderFor(call.mode)), input);
  const [first, ...others] = call.args;
  // The id is negative so as not to clash with those of the plan's own columns.
  const column = attribute({ name: call.name, type: first.type, nullable: first.nullable }, -1 - input.length);
  const evaluateFirst = compile(first, input);
  const evaluateRest = compile(expand([column, ...others], builderFor(call.mode)), [...input, column]);
  return (rows) => {
    const values = evaluateFirst(rows);
    return evaluateRest({ ...rows, column: (index) => (index === input.length ? values : rows.column(index)) });
  };
}

function compileCall(call: Call, input: readonly Attribute[]): Evaluator {
  const definition = definitionOf(call.name);
  if ("forRow" in definition) {
    const fn = definition.forRow(call);
    const counted = definition.parsesJson ? countingParses(fn) : fn;
    return compileRowWise(call, counted, definition.nullTolerant ?? false, input);
  }
  if ("forVectors" in definition)
    return definition.forVectors(
      call,
      call.args.map((arg) => compile(arg, input)),
    );
  if ("expand" in definition) return compileShorthand(call, definition, input);
  throw new Error(`The optimizer should have replaced ${expressionText(call)}.`);
}

/** Turns an expression over the columns `input` into a function from rows to a vector. */
export function compile(expression: Expression, input: readonly Attribute[]): Evaluator {
  switch (expression.kind) {
    case "attribute": {
      const index = positionOf(expression.id, input);
      if (index < 0) throw new Error(`${expressionText(expression)} is not among [${input.map(expressionText)}].`);
      return (rows) => rows.column(index);
    }
    case "literal":
      return (rows) => constantVector(expression.type, expression.value, rows.length);
    case "alias":
      return compile(expression.args[0], input);
    case "cast":
      return withoutRepeats(expression, input, () => compileCast(expression, input));
    case "inSet": {
      const evaluate = compile(expression.args[0], input);
      const test = membership(expression);
      return (rows) => test(evaluate(rows));
    }
    case "call":
      return withoutRepeats(expression, input, () => compileCall(expression, input));
    case "udf":
      return compileUdf(
        expression,
        expression.args.map((arg) => compile(arg, input)),
      );
    case "lambda":
      return compile(expression.args[0], input);
    case "variable":
      return (rows) => (rows as Required<Rows>).variable(expression.id);
    case "subquery":
    case "outer":
    case "aggregate":
    case "window":
      throw new Error(`${expressionText(expression)} can only be computed by an operator of its own.`);
  }
}

export function rowsOf({ length, columns }: Batch, partitionId: number): Rows {
  return { length, partitionId, column: (index) => columns[index] };
}

export type Projection = (batch: Batch) => Batch;

export function compileProjection(
  expressions: readonly Expression[],
  input: readonly Attribute[],
  partitionId: number,
): Projection {
  const evaluators = expressions.map((expression) => compile(expression, input));
  return (batch) => {
    const rows = rowsOf(batch, partitionId);
    return { length: batch.length, columns: evaluators.map((evaluate) => evaluate(rows)) };
  };
}

/** The value of an expression that reads no column. */
export function evaluateConstant(expression: Expression): Value {
  return valueReader(compileProjection([expression], [], 0)({ length: 1, columns: [] }).columns[0])(0);
}
