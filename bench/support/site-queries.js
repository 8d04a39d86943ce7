// The queries that bench/site.js times. The function runs under Node and, as its source text, in a page's cell, so it names
// nothing from outside itself.
export async function timeQueries({ F, SparkSession, Window }, runs) {
  const spark = SparkSession.builder().master("local[2]").config("spark.ui.showConsoleProgress", false).create();
  const folder = "out/bench-site";
  const csv = spark.read.csv("data/parking", { header: true });
  const typed = csv.selectExpr(
    ...[
      "bigint(`Summons Number`) AS id",
      "`Plate ID` AS plate",
      "`Registration State` AS state",
      "`Plate Type` AS type",
    ],
    ...["int(`Violation Code`) AS code", "`Street Name` AS street"],
  );
  await typed.write.mode("overwrite").parquet(`${folder}/parquet`);
  const tickets = spark.read.parquet(`${folder}/parquet`);
  const tenth = tickets.filter("id % 10 = 0");
  await tenth.write.mode("overwrite").json(`${folder}/json`);
  const types = spark.read.csv("data/plate_types.csv", { header: true }).toDF("type", "description");
  const cached = tickets.select("plate", "code").cache();
  const discard = (frame) => () => frame.write.format("noop").save();

  const queries = {
    "CSV scan and group": discard(csv.groupBy("Vehicle Make").count()),
    "JSON scan and group": discard(spark.read.schema("state STRING").json(`${folder}/json`).groupBy("state").count()),
    "Parquet scan with a filter": discard(tickets.filter("state = 'NJ' AND code < 40").agg(F.sum("code"))),
    "cached group, many keys": discard(cached.groupBy("plate").agg(F.sum("code"))),
    "broadcast join": discard(tickets.join(types, "type").groupBy("description").count()),
    "sort-merge join": discard(tickets.select("id", "state").hint("merge").join(tickets.select("id", "code"), "id")),
    sort: discard(tickets.select("id", "plate").orderBy("plate")),
    window: discard(tickets.select(F.row_number().over(Window.partitionBy("plate").orderBy("id")))),
    "string functions": discard(tickets.groupBy(F.expr("upper(substring(concat(plate, street), 6, 4))")).count()),
    "a UDF": discard(tickets.select(F.udf((plate) => plate.length, "int")("plate"))),
    "an RDD's reduceByKey": () =>
      tenth.rdd
        .map((row) => [row.plate, 1])
        .reduceByKey((a, b) => a + b)
        .count(),
    "partitioned Parquet write": () => tickets.write.mode("overwrite").partitionBy("state").parquet(`${folder}/states`),
  };

  const medians = {};
  for (const [name, query] of Object.entries(queries)) {
    await query();
    const times = [];
    for (let run = 0; run < runs; run++) {
      const start = performance.now();
      await query();
      times.push(performance.now() - start);
    }
    medians[name] = times.sort((a, b) => a - b)[Math.floor(runs / 2)];
  }
  await spark.stop();
  return medians;
}
