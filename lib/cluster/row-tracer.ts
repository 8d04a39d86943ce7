import { valueReader, type Batch } from "../columns/vector.js";
import { isStoredScan, physicalOutput, type PhysicalPlan } from "../plan/physical.js";
import { childrenOf, nodesOf } from "../plan/tree.js";
import { SparkError } from "../values/errors.js";
import { formatValue } from "../values/type-traits.js";
import type { RowTrace } from "../records/facts.js";

export const MOST_ROWS_TRACED = 100;

export const tooManyToTrace = (): SparkError =>
  new SparkError(
    "TOO_MANY_ROWS_TO_DRAW",
    `A step of this query has over ${MOST_ROWS_TRACED} rows, too many to draw one by one. Run it, and call spark.lastJob().showShuffles().`,
  );

/** Notes the rows that enter one task and those that leave it. */
export class RowTracer {
  readonly traces: RowTrace[] = [];
  private readonly operators: readonly PhysicalPlan[];

  constructor(stage: PhysicalPlan) {
    this.operators = nodesOf(stage);
  }

  /** What to call with each batch of this partition, if the operator is at an end of the stage. */
  watch(plan: PhysicalPlan, partition: number): ((batch: Batch) => void) | undefined {
    const operator = this.operators.indexOf(plan);
    if (operator > 0 && childrenOf(plan).length > 0 && !isStoredScan(plan)) return undefined;
    const fields = physicalOutput(plan);
    const rows: string[][] = [];
    this.traces.push({ operator, partition, columns: fields.map(({ name }) => name), rows });
    return ({ columns, length }) => {
      if (rows.length + length > MOST_ROWS_TRACED) throw tooManyToTrace();
      const readers = columns.map(valueReader);
      for (let row = 0; row < length; row++) {
        const values = readers.map((read) => read(row));
        rows.push(values.map((value, column) => (value === null ? "NULL" : formatValue(value, fields[column].type))));
      }
    };
  }
}
