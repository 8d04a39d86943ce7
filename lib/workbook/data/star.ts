// The star schema: a fact table with one row for each ticket, and the dimensions that its keys point to.
import { join } from "#platform";
import type { DataFrame } from "../../api/data-frame.js";
import * as F from "../../api/functions.js";
import type { SparkSession } from "../../api/session.js";
import { agencies, dates, precincts, violations } from "./dimensions.js";
import { withFines, withTickets } from "./fined-tickets.js";
import type { DerivedOptions } from "./generator.js";

const SMALL_DIMENSIONS = { dates, violations, precincts, agencies };
const VEHICLE_TRAITS = ["state", "plate_type", "make", "body", "color", "model_year"];

/** Writes each table to a folder of its name in `directory`, as Parquet. The same tickets give the same rows. */
export async function generateStar({ tickets, directory, onProgress }: DerivedOptions): Promise<void> {
  await withTickets(tickets, async (spark, allTickets) => {
    for (const [name, dimension] of Object.entries(SMALL_DIMENSIONS))
      await dimension(spark).coalesce(1).write.parquet(join(directory, name));
    onProgress?.(0.1);

    await vehiclesOf(allTickets).write.parquet(join(directory, "vehicles"));
    onProgress?.(0.4);

    const vehicles = spark.read.parquet(join(directory, "vehicles"));
    await finesOf(spark, allTickets, vehicles).write.partitionBy("month_key").parquet(join(directory, "fines"));
    onProgress?.(1);
  });
}

/** One row for each plate, numbered from 1 in the order of the plates. */
function vehiclesOf(tickets: DataFrame): DataFrame {
  return (
    tickets
      .filter("plate IS NOT NULL")
      .select("plate", ...VEHICLE_TRAITS)
      .distinct()
      // Real tickets can disagree about a plate's vehicle.
      .groupBy("plate")
      .agg(...VEHICLE_TRAITS.map((trait) => F.min(trait).alias(trait)))
      // Within one partition the ids have no gaps. Unlike a window over all the rows, this sort can spill.
      .repartition(1)
      .sortWithinPartitions("plate")
      .selectExpr("int(monotonically_increasing_id() + 1) AS vehicle_key", "*")
  );
}

/** The fact table, arranged so that each month is written as one file, in the order of the summons numbers. */
function finesOf(spark: SparkSession, tickets: DataFrame, vehicles: DataFrame): DataFrame {
  return withFines(spark, tickets)
    .join(vehicles.select("plate", "vehicle_key"), "plate", "left")
    .join(F.broadcast(precincts(spark)), "precinct", "left")
    .join(F.broadcast(agencies(spark)), "agency_code", "left")
    .selectExpr(
      ...["summons", "date_key", "minute", "vehicle_key", "violation_key", "precinct_key", "agency_key", "officer"],
      ...["amount", "days_to_pay", "month_key"],
    )
    .repartition(8, "month_key")
    .sortWithinPartitions("month_key", "summons");
}
