// A ticket's match may be in any partition of the small side, so each task needs all of that side. With a copy of it,
// a task can join its own tickets where they are. `lookup` would not do: it keeps one match, and the unmatched rows.

import type { ColumnTable } from "arquero";

export function broadcastJoin(large: ColumnTable[], small: ColumnTable[], key: string): ColumnTable[] {
  const copy = small.reduce((all, table) => all.concat(table));
  return large.map((partition) => partition.join(copy, key));
}
