import type { Spans } from "../columns/order.js";
import type { Vector } from "../columns/vector.js";
import type { AggregateCall, Call, Expression, WindowCall } from "../plan/expression.js";
import type { WindowFrame } from "../plan/window-frame.js";
import type { DataType, EvalMode, Field, Value } from "../values/types.js";
import type { Signature } from "./signatures.js";

/** The rows an expression is evaluated on. */
export interface Rows {
  readonly length: number;
  readonly partitionId: number;
  column(index: number): Vector;
  /** Within a lambda function, the values of the parameter with this id. */
  variable?(id: number): Vector;
}

export type Evaluator = (rows: Rows) => Vector;

/** A function of one row's values. It sees no nulls unless its definition is `nullTolerant`. */
export type RowFunction = (...values: never[]) => Value;

/** Makes the expressions that a shorthand such as `nvl` stands for. */
export interface Builder {
  call(name: string, ...args: Expression[]): Expression;
  cast(child: Expression, type: DataType): Expression;
}

export type WrittenCall = readonly [name: string, args: readonly Expression[]];

/** Reads a call as another, going by its arguments: `date + 1` is `date_add(date, 1)`. */
export type Overload = (
  name: string,
  args: readonly Expression[],
  build: Builder,
  mode: EvalMode,
) => WrittenCall | undefined;

interface Definition {
  readonly signature: Signature;
  /** Whether the result can be null. By default it can if an argument can. */
  readonly nullable?: (args: readonly Expression[], mode: EvalMode) => boolean;
  /** Overrides the session's mode, as the `try_` functions do. */
  readonly mode?: EvalMode;
  /** Throws if a constant argument has a value that the function cannot take, or if it cannot take DISTINCT. */
  readonly check?: (args: readonly Expression[], distinct: boolean) => void;
  /** Over a window, the aggregate takes neither an order nor a frame. */
  readonly needsWholeGroup?: true;
  /** The result depends on the session's time zone. The call then has it as `zone`, and matches no cache of another. */
  readonly usesZone?: true;
  /** It parses its first argument as JSON, which the metric `jsonParses` counts. */
  readonly parsesJson?: true;
}

/** A function that the optimizer replaces by others. It keeps its own name only in column names. */
export interface Shorthand extends Definition {
  readonly expand: (args: readonly Expression[], build: Builder) => Expression;
  /** The shorthand stands for an aggregate function. */
  readonly aggregates?: true;
}

/** A function that the analyzer replaces at once, so that not even a column's name shows it. */
export interface Synonym extends Definition {
  readonly standsFor: (args: readonly Expression[], build: Builder) => Expression;
}

export interface RowWiseFunction extends Definition {
  readonly nullTolerant?: true;
  /** A null argument gives null, but Spark's optimizer does not know it, and so infers no `isnotnull` through it. */
  readonly isOpaqueToNulls?: true;
  readonly forRow: (call: Call) => RowFunction;
}

/** A function that controls how its arguments are evaluated, or that works on whole vectors. */
export interface VectorFunction extends Definition {
  readonly forVectors: (call: Call, args: readonly Evaluator[]) => Evaluator;
  /** A null argument always makes the result null. */
  readonly propagatesNull?: true;
  /** The value depends on where it is evaluated, so the optimizer must not move or copy it. */
  readonly nondeterministic?: true;
}

/** The running state of one aggregate function, for each of `groupCount` groups. `groups` has each row's group. */
export interface Accumulator {
  update(groups: Int32Array, inputs: readonly Vector[], groupCount: number): void;
  merge(groups: Int32Array, state: readonly Vector[], groupCount: number): void;
  state(groupCount: number): Vector[];
  result(groupCount: number): Vector;
  /** The memory that the accumulator holds beyond 8 bytes a group for each column of its state. */
  extraBytes?(): number;
}

export interface AggregateFunction extends Definition {
  /** The columns that carry the state from a partial aggregate, through the shuffle, to the final one. */
  readonly stateFields: (call: AggregateCall) => Field[];
  readonly accumulator: (call: AggregateCall) => Accumulator;
  /** Spark keeps the state as an object rather than in a row, which takes an ObjectHashAggregate. */
  readonly holdsObjects?: true;
  /** Seeing a row twice does not change the result. */
  readonly ignoresDuplicates?: true;
  /** Spark trusts the result not to depend on the order of the rows, and drops a sort below it. */
  readonly ignoresOrder?: (call: AggregateCall) => boolean;
}

/** Whole groups of a window, in order. */
export interface WindowRows {
  readonly length: number;
  /** The rows with the same partition keys. */
  readonly groups: Spans;
  /** The rows of the group that tie in the order. */
  readonly peers: Spans;
}

/** A function of where a row stands in its window. */
export interface WindowFunction extends Definition {
  /** The frame that the function always has. Without one, the user chooses. */
  readonly frame?: (args: readonly Expression[]) => WindowFrame;
  /** The function counts from the start of the group, so a filter on its result needs only the first rows. */
  readonly ranks?: true;
  readonly needsGroupSize?: true;
  readonly overWindow: (call: WindowCall, args: readonly Vector[], rows: WindowRows, frames: () => Spans) => Vector;
}

export interface GeneratorFunction extends Definition {
  readonly generates: true;
}

export type FunctionDefinition =
  Shorthand | Synonym | RowWiseFunction | VectorFunction | AggregateFunction | WindowFunction | GeneratorFunction;
export type Definitions = Readonly<Record<string, FunctionDefinition>>;

/** The functions of one topic. */
export interface Family {
  readonly definitions: Definitions;
  readonly overload?: Overload;
}

export const always = (): boolean => true;
export const never = (): boolean => false;
export const anyNullable = (args: readonly Expression[]): boolean => args.some(({ nullable }) => nullable);
export const allNullable = (args: readonly Expression[]): boolean => args.every(({ nullable }) => nullable);
export const nullableUnlessAnsi = (args: readonly Expression[], mode: EvalMode): boolean =>
  mode !== "ansi" || anyNullable(args);

/** Defines a function whose code is the same whatever the types and the mode. */
export function rowWise(signature: Signature, fn: RowFunction, nullable?: Definition["nullable"]): RowWiseFunction {
  return { signature, nullable, forRow: () => fn };
}

/** Remembers the last result of a costly step, such as compiling a pattern that is the same on every row. */
export function rememberingLast<T>(compute: (key: string) => T): (key: string) => T {
  let last: { key: string; result: T } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, result: compute(key) };
    return last.result;
  };
}
