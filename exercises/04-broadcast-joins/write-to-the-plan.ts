// This counts the tickets of each plate type, and puts the type's description beside its count. A colleague has a
// cheaper plan for it, but has lost the code:
//
//   Project
//   +- BroadcastHashJoin
//      :- HashAggregate
//      :  +- Exchange
//      :     +- HashAggregate
//      :        +- Filter
//      :           +- FileScan of the tickets
//      +- BroadcastExchange
//         +- Filter
//            +- FileScan of the plate types
//
// Return the same rows from a query that has this plan. Automatic broadcasts and adaptive execution are off.
//
// Grade it with: npm run grade -- write-to-the-plan

import type { DataFrame } from "shufflebook";

export function countsByType(tickets: DataFrame, plateTypes: DataFrame): DataFrame {
  return tickets.join(plateTypes, "Plate Type").groupBy("Plate Type", "Description").count();
}
