// Each cached table gets a store of its own, which fills one partition at a time as actions ask. That is why Spark's
// take(5) leaves most of a cache empty. `reify` copies out the rows that passed the filter, and lets go of the rest.

import type { ColumnTable } from "arquero";

type LazyTable = (partition: number) => ColumnTable;

export function cache(compute: LazyTable): LazyTable {
  const kept = new Map<number, ColumnTable>();
  return (partition) => {
    const table = kept.get(partition) ?? compute(partition).reify();
    kept.set(partition, table);
    return table;
  };
}
