// This inner join of a large table to a small one gathers both in a single task, so nearly every ticket moves.
//
// Give the same rows, and leave each ticket where it is: partition i of the result comes from partition i of `large`.
// The small side is in several partitions, and a key may appear in it twice. Some partitions are empty.
// Use Arquero's verbs, and no MiniFrame or engine.
//
// Grade it with: npm run grade -- write-a-broadcast-join

import type { ColumnTable } from "arquero";

const gather = (tables: ColumnTable[]): ColumnTable => tables.reduce((all, table) => all.concat(table));

export function broadcastJoin(large: ColumnTable[], small: ColumnTable[], key: string): ColumnTable[] {
  return [gather(large).join(gather(small), key)];
}
