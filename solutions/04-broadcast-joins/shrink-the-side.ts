// All that the join needs of the other side is a set of plates. The filter keeps the few hydrant tickets, and distinct
// leaves each plate once, so no ticket is repeated and the groupBy that undid the repeats can go.

import { F, type DataFrame } from "shufflebook";

export function hydrantParkers(tickets: DataFrame): DataFrame {
  const plates = tickets.filter(F.col("Violation Code").equalTo(40)).select("Plate ID").distinct();
  return tickets.join(F.broadcast(plates), "Plate ID").agg(F.count("*").alias("tickets"));
}
