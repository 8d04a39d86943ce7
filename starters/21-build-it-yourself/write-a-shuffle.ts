// A shuffle has two halves. A map task cuts its partition into one block for each of `count` reduce tasks, and the
// grader carries the blocks over. A reduce task makes its partition from the blocks that it is sent.
// This one sends every row to every reduce task, and each throws away what is not its own.
//
// Give the same partitions, and send each row only once. Some keys are null, and some partitions are empty.
// Use Arquero's verbs and partitionOf, and no MiniFrame or engine.
//
// Grade it with: npm run grade -- write-a-shuffle

import { escape, type ColumnTable } from "arquero";
import { partitionOf } from "shufflebook/miniature";

type Row = Record<string, unknown>;

export function mapTask(partition: ColumnTable, key: string, count: number): ColumnTable[] {
  return Array.from({ length: count }, () => partition);
}

export function reduceTask(blocks: ColumnTable[], key: string, count: number, task: number): ColumnTable {
  const received = blocks.reduce((all, block) => all.concat(block));
  return received.filter(escape((row: Row) => partitionOf([row[key]], count) === task));
}
