"""The main comparisons that Spark Connect cannot run, in classic PySpark.

Each function prepares its lesson's data, and gives the variants under the lesson's labels, in the lesson's order.
"""

import os

from pyspark.sql import functions as F

from postgres import Connection, literal

YEAR = "data/parking/2016.csv"


def storage_and_locality(spark):
    spark.read.text(YEAR).coalesce(1).write.mode("overwrite").option("compression", "gzip").text("out/01-gzip")

    def by_make(path):
        return spark.read.csv(path, header=True).groupBy("Vehicle Make").count().collect()

    return {"gzip": lambda: by_make("out/01-gzip"), "plain": lambda: by_make(YEAR)}


def pair_rdds(spark):
    tickets = (
        spark.read.csv(YEAR, header=True)
        .sample(0.2, 1)
        .select("Plate ID", "Plate Type", "Vehicle Make", F.col("Feet From Curb").cast("int"))
        .toDF("plate", "type", "make", "feet")
        .cache()
    )
    ones = tickets.rdd.map(lambda ticket: (ticket.make, 1))
    return {
        "groupByKey": lambda: ones.groupByKey().mapValues(len).collect(),
        "reduceByKey": lambda: ones.reduceByKey(lambda a, b: a + b).collect(),
    }


def map_and_map_partitions(spark):
    url = os.environ["DATABASE_URL"]
    types = spark.read.csv("data/plate_types.csv", header=True).collect()
    values = ", ".join(f"({literal(code)}, {literal(description)})" for code, description in types)
    with Connection(url) as database:
        database.query("CREATE TABLE plate_types (code TEXT, description TEXT)")
        database.query(f"INSERT INTO plate_types VALUES {values}")

    sample = spark.read.csv(YEAR, header=True).select("Plate Type").take(400)
    codes = spark.sparkContext.parallelize([str(row[0]) for row in sample], 4)

    def describe(database, code):
        rows = database.query(f"SELECT description FROM plate_types WHERE code = {literal(code)}")
        return rows[0][0] if rows else None

    def each_row(code):
        with Connection(url) as database:
            return describe(database, code)

    def each_partition(partition):
        with Connection(url) as database:
            return [describe(database, code) for code in partition]

    def batched(partition):
        wanted = list(partition)
        listed = ", ".join(map(literal, set(wanted)))
        with Connection(url) as database:
            names = dict(database.query(f"SELECT code, description FROM plate_types WHERE code IN ({listed})"))
        return [names.get(code) for code in wanted]

    return {
        "a connection a row": codes.map(each_row).count,
        "a connection a partition": codes.mapPartitions(each_partition).count,
        "a query a partition": codes.mapPartitions(batched).count,
    }


def shared_variables(spark):
    context = spark.sparkContext
    rows = spark.read.csv(YEAR, header=True).select("Plate ID", "Vehicle Make").take(60_000)
    makes = {plate: make for plate, make in rows}
    plates = context.parallelize([str(plate) for plate, _ in rows], 40)
    by_closure = plates.filter(lambda plate: makes.get(plate) == "FORD")

    def by_broadcast():
        shared = context.broadcast(makes)
        return plates.filter(lambda plate: shared.value.get(plate) == "FORD").count()

    return {"closure": by_closure.count, "broadcast": by_broadcast}


def udfs_and_regex(spark):
    (
        spark.read.csv(YEAR, header=True)
        .filter(F.col("Issue Date") < "07")
        .selectExpr("`Plate ID` plate", "concat_ws(' ', `Issue Date`, `Violation Time`, `Plate ID`) line")
        .sortWithinPartitions("plate")
        .write.mode("overwrite")
        .option("parquet.block.row.count.limit", 10_000)
        .parquet("out/17-tickets")
    )
    tickets = spark.read.parquet("out/17-tickets")
    starts_with_b = F.udf(lambda plate: None if plate is None else plate.startswith("B"), "boolean")
    return {"UDF": tickets.filter(starts_with_b("plate")), "built-in": tickets.filter(F.col("plate").startswith("B"))}


def jdbc(spark):
    """Spark comes with no driver for PostgreSQL, but it does with Derby, which runs inside its own process."""
    url = "jdbc:derby:memory:lesson;create=true"
    (
        spark.read.csv(YEAR, header=True)
        .select(F.col("Summons Number").cast("long"), "Plate ID", "Registration State", "Vehicle Make")
        .toDF("id", "plate", "state", "make")
        .limit(100_000)
        .write.mode("overwrite")
        # A string would become a CLOB, by which Derby cannot group.
        .option("createTableColumnTypes", "plate VARCHAR(32), state VARCHAR(32), make VARCHAR(32)")
        .jdbc(url, "tickets")
    )
    query = 'SELECT "state", count(*) AS "count" FROM tickets GROUP BY "state"'
    return {
        "group in Spark": spark.read.jdbc(url, "tickets").groupBy("state").count(),
        "group in the database": spark.read.format("jdbc").options(url=url, query=query).load(),
    }


TWINS = {
    "01": storage_and_locality,
    "14": pair_rdds,
    "15": map_and_map_partitions,
    "16": shared_variables,
    "17": udfs_and_regex,
    "18": jdbc,
}
