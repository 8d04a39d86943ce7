// A step needs no exchange when the rows are already partitioned by all of its keys or by some of them.
//
//   a  has only narrow steps.
//   b  is partitioned by two columns, and the groupBy has only one of them.
//   c  is partitioned by Plate Type, which is among the keys of the second groupBy.
//   d  has the exchange that was asked for, and Plate ID is among the keys of the groupBy.
//   e  is partitioned by more columns than the groupBy has, which is of no use to it.

import { F, type DataFrame } from "shufflebook";

export const queries: Record<string, (tickets: DataFrame) => DataFrame> = {
  a: (tickets) => tickets.filter("`Plate Type` = 'OMT'").select(F.lower("Vehicle Make")),
  b: (tickets) => tickets.select("Plate Type", "Vehicle Make").distinct().groupBy("Plate Type").count(),
  c: (tickets) => tickets.groupBy("Plate Type").count().groupBy("Plate Type", "count").agg(F.max("count")),
  d: (tickets) => tickets.repartition(4, "Plate ID").groupBy("Plate ID", "Plate Type").count(),
  e: (tickets) => tickets.repartition(4, "Plate ID", "Plate Type").groupBy("Plate ID").count(),
};

export const exchanges: Record<string, number> = { a: 0, b: 2, c: 1, d: 1, e: 2 };
