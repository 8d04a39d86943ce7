import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { FOLDER } from "../support/data.js";

export function start({ files, threads, output }) {
  process.env.POLARS_MAX_THREADS = String(threads);
  const pl = createRequire(join(FOLDER, "any.js"))("nodejs-polars");
  const tickets = () => pl.scanParquet(files.tickets);
  const csv = (path) => pl.scanCSV(path, { hasHeader: true, inferSchemaLength: 0 });
  const counted = () => pl.len().alias("n");
  const totals = () => [counted(), pl.col("fine").sum().alias("fines")];
  const paidByState = (on) =>
    tickets().join(pl.scanParquet(files.payments), { on }).groupBy("state").agg(counted(), pl.col("paid").sum());
  let cached;

  return {
    queries: {
      "CSV scan and group": () =>
        csv(join(files.csv, "*.csv")).select(pl.col("Vehicle Make").alias("make")).groupBy("make").agg(counted()),
      "Parquet scan with a filter": () =>
        tickets()
          .filter(pl.col("state").eq(pl.lit("NJ")).and(pl.col("code").lt(40)))
          .select(totals()),
      "cached group, few keys": () => cached.lazy().groupBy("state").agg(totals()),
      "cached group, a million keys": () => cached.lazy().groupBy("account").agg(totals()),
      "broadcast join": () =>
        tickets()
          .join(csv(files.plateTypes), { leftOn: "type", rightOn: "Plate Type" })
          .groupBy("Description")
          .agg(totals()),
      "big join on a long": () => paidByState("summons"),
      "big join on a string": () => paidByState("receipt"),
      sort: () => tickets().select("summons", "plate", "fine").sort("summons"),
      "top-N": () =>
        tickets()
          .select("summons", "plate", "fine")
          .sort([pl.col("fine").mul(-1), pl.col("summons")])
          .head(100),
      // The keys are distinct, so their rank is the row's number.
      window: () => tickets().select("summons", pl.col("summons").rank("ordinal").over("plate").alias("nth")),
      // Its Node library has no partitioned write.
      async "partitioned Parquet write"() {
        for (const part of (await tickets().collect()).partitionBy("month")) {
          const folder = join(output, `month=${part.getColumn("month").get(0)}`);
          mkdirSync(folder, { recursive: true });
          part.drop("month").writeParquet(join(folder, "part.parquet"), { compression: "snappy" });
        }
      },
    },
    async cache(columns) {
      cached = await tickets().select(columns).collect();
    },
    discard: (frame) => frame.collect(),
    async columns(frame, names) {
      const result = await frame.collect();
      return names.map((name) => result.getColumn(name).toArray());
    },
  };
}
