// A ticket's steps are in its row already, so array functions find all three figures with no shuffle. Two things that
// came free now have to be said: explode dropped the events with no steps, and sum skipped the null amounts.

import { F, type DataFrame } from "shufflebook";

export function balances(events: DataFrame): DataFrame {
  return events
    .filter(F.size("steps").gt(0))
    .selectExpr(
      "number",
      "aggregate(steps.amount, 0L, (total, amount) -> total + coalesce(amount, 0)) AS balance",
      "size(filter(steps.kind, kind -> kind = 'reminded')) AS reminders",
      "array_max(steps.day) AS lastDay",
    );
}
