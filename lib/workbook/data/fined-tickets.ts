// The tickets with types, short names, and what became of each: the common start of the star schema and the events.
//
// A ticket does not say when it was paid or what it cost. Those are drawn from a hash of the ticket, so the same tickets
// always give the same values. Real tickets hold all kinds of text, so whatever does not parse becomes null.
import type { DataFrame } from "../../api/data-frame.js";
import * as F from "../../api/functions.js";
import { SparkSession } from "../../api/session.js";
import { filesAt } from "../../sources/listing.js";
import { sumOf } from "../../values/sum.js";
import { dates, USUAL_FINE, violations } from "./dimensions.js";

/** With fewer bytes of tickets than this, a second executor takes longer to start than it saves. */
const BYTES_FOR_TWO_EXECUTORS = 8 * 2 ** 20;

/** Runs `work` on a folder of tickets, in a session of its own, so that no setting of the caller's changes the data. */
export async function withTickets(
  folder: string,
  work: (spark: SparkSession, tickets: DataFrame) => Promise<void>,
): Promise<void> {
  const isLarge = sumOf(filesAt(folder, false), ({ bytes }) => bytes) >= BYTES_FOR_TWO_EXECUTORS;
  const master = isLarge ? "local[2]" : "local[1]";
  const spark = SparkSession.builder().master(master).config("spark.sql.shuffle.partitions", 8).create();
  try {
    await work(spark, readTickets(spark, folder));
  } finally {
    await spark.stop();
  }
}

function readTickets(spark: SparkSession, folder: string): DataFrame {
  return spark.read
    .csv(folder, { header: true })
    .selectExpr(
      "try_cast(`Summons Number` AS BIGINT) AS summons",
      "`Plate ID` AS plate",
      "`Registration State` AS state",
      "`Plate Type` AS plate_type",
      "`Vehicle Make` AS make",
      "`Vehicle Body Type` AS body",
      "`Vehicle Color` AS color",
      "nullif(try_cast(`Vehicle Year` AS INT), 0) AS model_year",
      "`Issue Date` AS date_text",
      "`Violation Time` AS time_text",
      "try_cast(`Violation Code` AS INT) AS code",
      "`Issuing Agency` AS agency_code",
      "try_cast(`Issuer Code` AS INT) AS officer",
      "nullif(try_cast(`Violation Precinct` AS INT), 0) AS precinct",
      "`Violation County` AS county",
      "`Street Name` AS street",
      "`House Number` AS house_number",
    );
}

/** SQL for a whole number from 0 up to `limit`, which depends only on the ticket and on what the number is for. */
export function drawn(purpose: string, limit: number): string {
  return `pmod(hash(summons, code, '${purpose}'), ${limit})`;
}

/** Turns a time such as 0853A into minutes since midnight. */
const MINUTE_OF_DAY = `
  CASE WHEN time_text RLIKE '^(0[0-9]|1[0-2])[0-5][0-9][AP]$' THEN
    int(substr(time_text, 1, 2)) % 12 * 60 + int(substr(time_text, 3, 2)) + if(endswith(time_text, 'P'), 720, 0)
  END`;

/** Seven tickets in ten are paid within 30 days, two are paid late, and one never is. */
const DAYS_TO_PAY = `
  CASE WHEN ${drawn("outcome", 10)} < 7 THEN ${drawn("days", 31)}
       WHEN ${drawn("outcome", 10)} < 9 THEN 31 + ${drawn("days", 90)}
  END`;

/** A late payer owes $10 more, and 7 cents for each day after the thirtieth. */
const PENALTY = "CAST(if(days_to_pay > 30, 10 + 0.07 * (days_to_pay - 30), 0) AS DECIMAL(7,2))";

/** Adds the keys of the date and the violation, the minute, when the ticket was paid, and what it cost. */
export function withFines(spark: SparkSession, tickets: DataFrame): DataFrame {
  const days = dates(spark).selectExpr("date_format(date, 'MM/dd/yyyy') AS date_text", "date", "date_key", "month_key");
  return tickets
    .join(F.broadcast(days), "date_text", "left")
    .join(F.broadcast(violations(spark)), "code", "left")
    .withColumn("minute", F.expr(MINUTE_OF_DAY))
    .withColumn("days_to_pay", F.expr(DAYS_TO_PAY))
    .withColumn("base_fine", F.expr(`CAST(coalesce(base_fine, ${USUAL_FINE}) AS DECIMAL(7,2))`))
    .withColumn("penalty", F.expr(PENALTY))
    .withColumn("amount", F.expr("CAST(base_fine + penalty AS DECIMAL(7,2))"));
}
