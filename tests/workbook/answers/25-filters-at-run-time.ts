import { F } from "shufflebook";
import { honest, overBudget, wrongRows } from "./reasons.js";

const KEYS = ["month_key", "date_key"];
const parades = (dates) => dates.filter("event = 'parade'");
const snowDays = (dates) => dates.filter("weather = 'snow'");
const byMake = (joined) => joined.groupBy("make").count();
const byDay = (joined, counted = "summons") => joined.groupBy("date_key").agg(F.count(counted).alias("fines"));
const finesOf = (fines, suspects) => fines.join(suspects, "vehicle_key").select("summons", "plate");

async function inMonthsOf(fines, days) {
  const rows = await days.select("month_key").distinct().collect();
  return fines.filter(F.col("month_key").isin(rows.map((row) => row.month_key)));
}

export default {
  "prune-the-months": [
    honest("a key set of the months", async (fines, dates) =>
      byMake((await inMonthsOf(fines, parades(dates))).join(parades(dates), "date_key")),
    ),
    wrongRows("joining on the month alone", (fines, dates) => byMake(fines.join(parades(dates), "month_key"))),
    overBudget("both keys, with the filter hidden in a cache", "files read", (fines, dates) =>
      byMake(fines.join(parades(dates).cache(), KEYS)),
    ),
  ],

  "keep-the-quiet-days": [
    honest("a key set of the months", async (fines, dates) =>
      byDay(snowDays(dates).join(await inMonthsOf(fines, snowDays(dates)), KEYS, "left")),
    ),
    wrongRows("an inner join, which loses the day with no fines", (fines, dates) =>
      byDay(fines.join(snowDays(dates), KEYS)),
    ),
    overBudget("the same outer join from the other side", "files read", (fines, dates) =>
      byDay(fines.join(snowDays(dates), KEYS, "right")),
    ),
  ],

  "let-the-bloom-filter-in": [
    honest("a key set of the vehicles", async (fines, vehicles) => {
      const suspects = vehicles.filter("plate LIKE '_X%'");
      const keys = (await suspects.collect()).map((row) => row.vehicle_key);
      return finesOf(fines.filter(F.col("vehicle_key").isin(keys)), suspects);
    }),
    wrongRows("counting letters from 0, as JavaScript does", (fines, vehicles) =>
      finesOf(fines, vehicles.filter("substr(plate, 1, 1) = 'X'")),
    ),
    overBudget("a comparison of what a regular expression extracts", "records shuffled", (fines, vehicles) =>
      finesOf(fines, vehicles.filter("regexp_extract(plate, '^.(.)', 1) = 'X'")),
    ),
    overBudget("a broadcast", "rows broadcast", (fines, vehicles) =>
      finesOf(fines, F.broadcast(vehicles.filter("plate LIKE '_X%'"))),
    ),
  ],
};
