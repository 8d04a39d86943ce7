// Read from the bottom up, the plan counts first and joins afterwards, so the join sees one row for each type. The
// optimizer does not move an aggregate below a join by itself. It does add both filters, which drop null keys.

import { F, type DataFrame } from "shufflebook";

export function countsByType(tickets: DataFrame, plateTypes: DataFrame): DataFrame {
  return tickets.groupBy("Plate Type").count().join(F.broadcast(plateTypes), "Plate Type");
}
