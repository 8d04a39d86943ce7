import { MOST_ROWS_TRACED, tooManyToTrace, type RowTrace } from "../../records/facts.js";
import {
  lastOperator,
  rowsInto,
  succeededTasks,
  type JobRecord,
  type OperatorRecord,
  type StageRecord,
} from "../../records/job.js";
import { SparkError } from "../../values/errors.js";

export interface MovingRow {
  readonly text: string;
  /** Rows with one key share a colour. */
  readonly key: string;
  /** The row of an earlier stage that this one is a copy of. */
  readonly from?: MovingRow;
}

export interface RowGroup {
  readonly label: string;
  readonly isBroadcast?: boolean;
  readonly rows: readonly MovingRow[];
}

export interface TaskMovement {
  readonly partition: number;
  readonly reads: readonly RowGroup[];
  readonly gives: readonly MovingRow[];
}

export interface StageMovement {
  readonly stage: StageRecord;
  /** The tasks that had any rows. */
  readonly tasks: readonly TaskMovement[];
  readonly emptyTasks: number;
}

const positionOf = (name: string, { columns }: RowTrace): number =>
  columns.findIndex((own) => own.toLowerCase() === name.toLowerCase());

function rowsOf(trace: RowTrace, keyColumn = ""): MovingRow[] {
  const position = Math.max(0, positionOf(keyColumn, trace));
  return trace.rows.map((values) => ({ text: values.join(" ") || "(no columns)", key: values[position] ?? "" }));
}

function labelOf({ role, fromStage, facts }: OperatorRecord, partition: number): string {
  if (role === "shuffleRead") return `from stage ${fromStage}`;
  if (facts?.kind === "source" && facts.buckets?.isUsed) return `bucket ${partition} of ${facts.name}`;
  return `partition ${partition}`;
}

/** The operators that a stage's rows come from. What lies below a cache is left out. */
function sourcesOf(operators: readonly OperatorRecord[], position = operators.length - 1): number[] {
  const { inputs, role } = operators[position];
  if (inputs.length === 0 || role === "cacheRead") return [position];
  return inputs.flatMap((input) => sourcesOf(operators, input));
}

/**
 * Follows the rows of a traced job from stage to stage. Rows that are equal cannot be told apart, and are paired in
 * order.
 */
export function movementOf(job: JobRecord, keyColumn?: string): StageMovement[] {
  const traces = job.tasks.flatMap((task) => task.traces ?? []);
  const names = new Set(traces.flatMap(({ columns }) => columns));
  if (keyColumn !== undefined && traces.length > 0 && !traces.some((trace) => positionOf(keyColumn, trace) >= 0))
    throw new SparkError(
      "UNRESOLVED_COLUMN",
      `There is no column "${keyColumn}" to colour by. The rows have: ${[...names].join(", ")}.`,
    );
  const isTooLarge = (stage: StageRecord): boolean =>
    lastOperator(stage).outputRows > MOST_ROWS_TRACED || rowsInto(stage) > 2 * MOST_ROWS_TRACED;
  if (job.stages.some(isTooLarge)) throw tooManyToTrace();
  // The rows that each stage gave, by its id.
  const given = new Map<number, readonly MovingRow[]>();
  const stages = job.stages.filter(({ kind }) => kind !== "sample" && kind !== "cache");
  return stages.map((stage) => {
    const { operators } = stage;
    const sources = sourcesOf(operators);
    // For each source, the rows of the earlier stage that no task of this one has yet been seen to read.
    const unclaimed = sources.map((position) => [...(given.get(operators[position].fromStage ?? -1) ?? [])]);

    function groupsOf(traces: readonly RowTrace[], source: number): RowGroup[] {
      const operator = operators[sources[source]];
      const written = unclaimed[source];
      if (operator.role === "broadcastRead")
        return [{ label: "broadcast copy", isBroadcast: true, rows: written.map((from) => ({ ...from, from })) }];
      const claimed = (row: MovingRow): MovingRow => {
        const at = written.findIndex(({ text }) => text === row.text);
        return at < 0 ? row : { ...row, from: written.splice(at, 1)[0] };
      };
      return traces
        .filter((trace) => trace.operator === sources[source] && trace.rows.length > 0)
        .map((trace) => ({ label: labelOf(operator, trace.partition), rows: rowsOf(trace, keyColumn).map(claimed) }));
    }

    const all = succeededTasks(stage).map(({ partition, traces = [] }): TaskMovement => ({
      partition,
      reads: sources.flatMap((_, source) => groupsOf(traces, source)),
      gives: traces.flatMap((trace) => (trace.operator === operators.length - 1 ? rowsOf(trace, keyColumn) : [])),
    }));
    const tasks = all.filter(({ reads, gives }) => gives.length > 0 || reads.some(({ isBroadcast }) => !isBroadcast));
    given.set(
      stage.id,
      tasks.flatMap(({ gives }) => gives),
    );
    return { stage, tasks, emptyTasks: all.length - tasks.length };
  });
}
