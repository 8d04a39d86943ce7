// A tour of the engine's parts that lean on the platform: files, compression, text, threads and serialization. It runs under
// Node and, as its source text, in a page's cell, so it names nothing from outside itself.
export async function engineTour({ SparkSession, StorageLevel, F }, folder) {
  const spark = SparkSession.builder()
    .master("local[2]")
    .config({ "spark.sql.warehouse.dir": `${folder}/warehouse`, "spark.sql.shuffle.partitions": 5 })
    .create();
  const sc = spark.sparkContext;
  // A cell is type-checked, and would refuse new properties on `{}`.
  const seen = Object.create(null);
  const failureOf = (promise) =>
    promise.then(
      () => "no failure",
      (error) => error.condition,
    );
  const digestOf = async (frame) =>
    (await frame.agg(F.count("*"), F.sum(F.hash(...(await frame.columns())))).collect()).map(Object.values);

  const rows = spark
    .range(0, 3000, 1, 2)
    .selectExpr("id", "id % 3 AS part", "concat('é', repeat('駐x', int(id % 20)), id) AS text", "id / 7 AS ratio");
  const codecs = {
    csv: ["none", "gzip", "deflate"],
    json: ["none", "gzip"],
    parquet: ["snappy", "gzip"],
    avro: ["snappy", "deflate"],
  };
  for (const [format, names] of Object.entries(codecs)) {
    for (const compression of names) {
      const path = `${folder}/${format}-${compression}`;
      await rows.write.format(format).options({ compression }).partitionBy("part").save(path);
      seen[`${format} ${compression}`] = await digestOf(spark.read.format(format).load(path));
    }
  }
  for (const encoding of ["UTF-16LE", "UTF-32", "ISO-8859-1"]) {
    const options = { encoding, multiLine: true };
    await rows
      .selectExpr("id", "replace(text, '駐', 'ß')")
      .limit(30)
      .write.mode("overwrite")
      .options(options)
      .csv(`${folder}/encoded`);
    seen[encoding] = await digestOf(spark.read.options(options).csv(`${folder}/encoded`));
  }
  seen.glob = await digestOf(spark.read.json(`${folder}/json-none/part={0,2}/*.json`));
  seen.missing = await failureOf(spark.read.csv(`${folder}/none`).count());
  seen.functions = await digestOf(
    rows.selectExpr(
      ...["md5(text)", "sha2(text, 256)", "crc32(text)", "base64(text)", "hex(encode(text, 'UTF-16'))", "upper(text)"],
      ...["string(unhex(hex(id * 977)))", "url_encode(text)", "to_json(struct(text, ratio))", "instr(text, 'x1')"],
      "string(from_utc_timestamp(timestamp_seconds(id * 9999), 'America/New_York'))",
    ),
  );

  await rows.write.bucketBy(4, "id").saveAsTable("bucketed");
  await spark.sql("INSERT INTO bucketed SELECT * FROM bucketed WHERE id < 10");
  seen.table = await digestOf(spark.table("bucketed"));

  // These files are large enough to be Blobs.
  const wide = spark.range(0, 150_000, 1, 2).selectExpr("id", "repeat(string(id * 7919 % 10007), 20) AS text");
  const sorted = wide.repartition(2).sortWithinPartitions("text").persist(StorageLevel.DISK_ONLY);
  const { metrics } = await spark.jobOf(sorted);
  seen.shuffled = [metrics.shuffleBytesWritten, await digestOf(sorted.join(F.broadcast(rows.select("id")), "id"))];

  const names = sc.broadcast(new Map([[1, "one"]]));
  const pairs = sc
    .parallelize([...Array(500).keys()], 3)
    .map((n, { names }) => [n % 7, { n, name: names.value.get(n), day: new Date(n) }], { names })
    .groupByKey()
    .mapValues((values) => values.length);
  seen.rdd = [await pairs.collect(), spark.lastJob().metrics.shuffleBytesWritten];
  await sc.killExecutor(0);
  seen.afterLoss = await pairs.collect();
  names.destroy();
  seen.destroyed = await failureOf(
    sc
      .parallelize([1])
      .map((n, { names }) => names.value.size, { names })
      .collect(),
  );

  await spark.stop();

  // Each executor's result is under the limit, and only their total is over it.
  const limited = SparkSession.builder().master("local[2]").config("spark.driver.maxResultSize", "1500k").create();
  seen.tooLarge = await failureOf(limited.range(0, 250_000, 1, 2).collect());
  await limited.stop();
  return JSON.stringify(seen);
}
