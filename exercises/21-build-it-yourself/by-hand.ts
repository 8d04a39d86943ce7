// What the five graders of this lesson share. It is not an exercise.
// The engine only reads the tickets. The learner's code then runs on plain Arquero tables, and the grader counts its work.
import type { ColumnTable } from "arquero";
import type { DataFrame } from "shufflebook";
import type { Limit } from "shufflebook/grader";
import { MiniFrame } from "shufflebook/miniature";

export type Row = Record<string, string | null>;

/** Where each partition ends, in hundredths of the rows. The sizes are uneven, and the first and sixth are empty. */
const PARTITION_ENDS = [0, 4, 24, 30, 41, 41, 62, 65, 80, 93, 100];
export const PARTITION_COUNT = PARTITION_ENDS.length;

/** How often the miniature has run since the trial began. */
let miniatureRuns = 0;
const { run } = MiniFrame.prototype;
MiniFrame.prototype.run = function countedRun(this: MiniFrame) {
  miniatureRuns++;
  return run.call(this);
};

/** Cuts a table into `PARTITION_COUNT` partitions. */
export function cut(table: ColumnTable): ColumnTable[] {
  const ends = PARTITION_ENDS.map((hundredths) => Math.floor((table.numRows() * hundredths) / 100));
  const rowNumbers = Array.from({ length: table.numRows() }, (_, row) => row);
  return ends.map((end, index) => table.reify(rowNumbers.slice(ends[index - 1] ?? 0, end)));
}

/** Starts a trial with its one job, which reads these columns of the tickets. */
export function readTickets(tickets: DataFrame, columns: string[]): Promise<ColumnTable> {
  miniatureRuns = 0;
  return tickets.select(columns).toArquero();
}

/** Awaits what the learner's function gave, which must be one table. */
export async function tableFrom(name: string, returned: unknown): Promise<ColumnTable> {
  const table = (await returned) as ColumnTable | undefined;
  if (typeof table?.reify !== "function") throw new Error(`${name} has to give an Arquero table.`);
  return table.ungroup();
}

/** Awaits what the learner's function gave, which must be an array of tables. */
export async function tablesFrom(name: string, returned: unknown): Promise<ColumnTable[]> {
  const tables = await returned;
  if (!Array.isArray(tables) || tables.some((table) => typeof table?.reify !== "function"))
    throw new Error(`${name} has to give an array of Arquero tables.`);
  return tables.map((table) => table.ungroup());
}

export const rowsOf = (tables: ColumnTable[]): Row[] => tables.flatMap((table) => table.objects() as Row[]);

/** Counts the rows that have left their partition. The column `id` tells one row from another. */
export function rowsMoved(before: ColumnTable[], after: ColumnTable[], id: string): number {
  const homes = new Map(before.flatMap((table, index) => rowsOf([table]).map((row) => [row[id], index] as const)));
  const strays = after.flatMap((table, index) => rowsOf([table]).filter((row) => homes.get(row[id]) !== index));
  return new Set(strays.map((row) => row[id])).size;
}

/** A line of the budget that the grader has counted itself. `place` says where or how. */
export function counted(name: string, measured: number, allowed: number, place: string): Limit {
  return { name, allowed: Math.floor(allowed), measure: () => measured, places: () => [place] };
}

/** The point is to write the technique, so neither the miniature nor the engine may do the work. */
export const WRITTEN_BY_HAND: Limit = {
  name: "runs of the miniature or the engine",
  allowed: 0,
  // One job is the grader's own.
  measure: ({ jobs }) => miniatureRuns + jobs.length - 1,
  places: () => ["Write it with Arquero's verbs. Of the miniature, you may use hash and partitionOf."],
};
