// This counts the afternoon tickets of each county. It works here, and a real cluster would refuse it, because Spark's
// executors cannot run JavaScript. A time is written like 0853A or 0215P.
//
// Return the same rows with no function of your own: no UDF, no mapInArquero and no RDD.
//
// Grade it with: npm run grade -- ready-for-a-cluster

import { F, type DataFrame } from "shufflebook";

export function afternoonsByCounty(tickets: DataFrame): DataFrame {
  const isAfternoon = F.udf((time: string | null) => time?.endsWith("P"), "boolean");
  const county = F.udf((code: string | null) => code ?? "camera", "string");
  return tickets.filter(isAfternoon("Violation Time")).groupBy(county("Violation County").alias("county")).count();
}
