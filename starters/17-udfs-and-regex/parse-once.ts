// A Violation Time such as "0853A" or "1204P" is turned into an hour from 0 to 23 and a minute. Two UDFs each match the
// same pattern against it.
//
// Give the same rows, with at most one UDF call for each ticket. None at all is fine too.
//
// Grade it with: npm run grade -- parse-once

import { F, type DataFrame } from "shufflebook";

export function ticketsByTime(tickets: DataFrame): DataFrame {
  const hourOf = F.udf((time: string) => {
    const [, hour, , half] = /^(\d\d)(\d\d)([AP])$/.exec(time) ?? [];
    return (Number(hour) % 12) + (half === "P" ? 12 : 0);
  }, "int");
  const minuteOf = F.udf((time: string) => Number(/^(\d\d)(\d\d)([AP])$/.exec(time)?.[2]), "int");
  return tickets.groupBy(hourOf("Violation Time").alias("hour"), minuteOf("Violation Time").alias("minute")).count();
}
