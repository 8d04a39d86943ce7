// The table of groups behind both aggregate operators. A hash table gives each distinct key a number, from 0. Each
// function has an accumulator, which keeps its running state in arrays indexed by that number. So adding a batch takes
// two steps: find every row's group number, and then let each accumulator run through its own columns.

import { filledArray } from "../columns/arrays.js";
import { KeyTable } from "../columns/key-table.js";
import { trueRows } from "../columns/select.js";
import { takeValues } from "../columns/take.js";
import type { Batch, Vector } from "../columns/vector.js";
import type { Accumulator, Rows } from "../functions/definition.js";
import { aggregateOf } from "../functions/registry.js";
import { subset } from "../functions/subset.js";
import { aggregatedColumns, type AggregateFields, type AggregateStep } from "../plan/physical.js";
import { sum, sumOf } from "../values/sum.js";
import { compile, compileProjection, rowsOf, type Projection } from "./evaluate.js";
import { AggregateStates } from "./memory/aggregate-states.js";
import { withColumns, type BorrowedBatch } from "./memory/borrowed.js";
import { projectionOver, type OperatorInput } from "./operator.js";

/** Updates one function's states with a batch, in which row `i` belongs to the group `groups[i]`. */
type Update = (accumulator: Accumulator, rows: Rows, groups: Int32Array, groupCount: number) => void;

/** All the functions read the same `Rows`, so that what their arguments share is computed once. */
function compileUpdate({ call, phase, state }: AggregateStep, { columns }: OperatorInput): Update {
  const evaluators = (phase === "partial" ? call.args : state).map((expression) => compile(expression, columns));
  const read = (rows: Rows): Vector[] => evaluators.map((evaluate) => evaluate(rows));
  if (phase !== "partial")
    return (accumulator, rows, groups, groupCount) => accumulator.merge(groups, read(rows), groupCount);
  if (!call.filter)
    return (accumulator, rows, groups, groupCount) => accumulator.update(groups, read(rows), groupCount);
  const test = compile(call.filter, columns);
  return (accumulator, rows, groups, groupCount) => {
    const passing = trueRows(test(rows));
    accumulator.update(takeValues(groups, passing), read(subset(rows, passing)), groupCount);
  };
}

export class Aggregation {
  readonly readKeys: Projection;
  private readonly partitionId: number;
  private readonly updates: Update[];
  private readonly toOutput: Projection;
  private readonly groups: KeyTable;
  private readonly states: AggregateStates;

  constructor(
    private readonly plan: AggregateFields,
    input: OperatorInput,
  ) {
    this.groups = new KeyTable(plan.keys.map(({ type }) => type));
    this.partitionId = input.partitionId;
    this.readKeys = projectionOver(input, plan.keys);
    this.updates = plan.steps.map((step) => compileUpdate(step, input));
    this.toOutput = compileProjection(plan.columns, aggregatedColumns(plan), input.partitionId);
    this.states = new AggregateStates(() => plan.steps.map(({ call }) => aggregateOf(call).accumulator(call)));
  }

  add(batch: BorrowedBatch): void {
    withColumns(batch, (columns): undefined => {
      const groups = this.groupNumbers(columns);
      const rows = rowsOf(columns, this.partitionId);
      for (const [index, update] of this.updates.entries())
        update(this.states.accumulators[index], rows, groups, this.groupCount);
    });
  }

  /** Gives one row of output for each group, and starts afresh. */
  flush(): Batch {
    const length = this.groupCount;
    const values = this.states.accumulators.flatMap((accumulator, index) =>
      this.plan.steps[index].phase === "final" ? accumulator.result(length) : accumulator.state(length),
    );
    const output = this.toOutput({ length, columns: [...this.groups.toVectors(), ...values] });
    this.reset();
    return output;
  }

  /** Gives each group's keys and running states, and starts afresh. */
  flushState(): Batch {
    const length = this.groupCount;
    const keys = this.groups.toVectors();
    const states = this.states.accumulators.flatMap((accumulator) => accumulator.state(length));
    this.reset();
    return { length, columns: [...keys, ...states] };
  }

  get heldBytes(): number {
    const fixedStateBytes = 8 * this.groupCount * sumOf(this.plan.steps, ({ state }) => state.length);
    return this.groups.heldBytes + fixedStateBytes + sum(this.variableStateBytes());
  }

  /** The size of the largest column of strings or arrays among the keys and the states. */
  get widestTextBytes(): number {
    return Math.max(this.groups.widestTextBytes, ...this.variableStateBytes());
  }

  /** With no keys there is one group, even over no rows. */
  private get groupCount(): number {
    return this.plan.keys.length === 0 ? 1 : this.groups.size;
  }

  /** The number of each row's group. A key that has not been seen before starts a new group. */
  private groupNumbers(rows: Batch): Int32Array {
    if (this.plan.keys.length === 0) return filledArray(Int32Array, rows.length);
    return this.groups.numberRows(this.readKeys(rows).columns, rows.length);
  }

  private variableStateBytes(): number[] {
    return this.states.accumulators.map((accumulator) => accumulator.extraBytes?.() ?? 0);
  }

  private reset(): void {
    this.groups.clear();
    this.states.reset();
  }
}
