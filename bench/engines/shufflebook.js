import { F, SparkSession, Window } from "shufflebook";

const counted = F.count("*").alias("n");
const fines = F.sum("fine").alias("fines");

/** The settings are the defaults, except for those given. With `remote`, the same queries run on Spark. */
export function sessionFor({ threads, remote, settings = {} }) {
  const builder = remote ? SparkSession.builder().remote(remote) : SparkSession.builder().master(`local[${threads}]`);
  for (const [key, value] of Object.entries(settings)) builder.config(key, value);
  return builder.config("spark.ui.showConsoleProgress", false).create();
}

export function start(options) {
  const { files, output } = options;
  const spark = sessionFor(options);
  const tickets = () => spark.read.parquet(files.tickets);
  let cached;
  const paidByState = (key) =>
    tickets().join(spark.read.parquet(files.payments), key).groupBy("state").agg(counted, F.sum("paid").alias("paid"));

  return {
    queries: {
      "CSV scan and group": () =>
        spark.read.csv(files.csv, { header: true }).groupBy(F.col("Vehicle Make").alias("make")).agg(counted),
      "Parquet scan with a filter": () => tickets().filter("state = 'NJ' AND code < 40").agg(counted, fines),
      "cached group, few keys": () => cached.groupBy("state").agg(counted, fines),
      "cached group, a million keys": () => cached.groupBy("account").agg(counted, fines),
      "broadcast join": () =>
        tickets()
          .join(spark.read.csv(files.plateTypes, { header: true }).withColumnRenamed("Plate Type", "type"), "type")
          .groupBy("Description")
          .agg(counted, fines),
      "big join on a long": () => paidByState("summons"),
      "big join on a string": () => paidByState("receipt"),
      sort: () => tickets().select("summons", "plate", "fine").orderBy("summons"),
      "top-N": () => tickets().select("summons", "plate", "fine").orderBy(F.col("fine").desc(), "summons").limit(100),
      window: () =>
        tickets().select("summons", F.row_number().over(Window.partitionBy("plate").orderBy("summons")).alias("nth")),
      "partitioned Parquet write": () => tickets().write.mode("overwrite").partitionBy("month").parquet(output),
      "group by a key for each row": () => tickets().groupBy("receipt").agg(counted, fines),
    },
    async cache(columns) {
      cached = tickets().select(columns).cache();
      await cached.count();
    },
    discard: (df) => df.write.format("noop").save(),
    async columns(df, names) {
      const table = await df.toArquero();
      return names.map((name) => table.column(name));
    },
    spilledBytes: () => spark.lastJob().metrics.diskBytesSpilled,
    stop: () => spark.stop(),
  };
}
