"""Applications that need no tables and no cluster. This file gives away the exercises of lesson 29."""
import os
import tempfile

import numpy as np
import pandas as pd
from pyspark.sql import Window, functions as F

import service
from application import NOT_ADAPTIVE, pair, pair_of_settings

TWO_CORES = {"spark.master": "local[2]"}


def owner_lookup(run, fixed):
    """A pandas UDF that loops over its rows. The fix works on whole columns."""

    @F.pandas_udf("long")
    def region(plates: pd.Series) -> pd.Series:
        return service.look_up(plates) if fixed else plates.apply(service.look_up)

    run.compute("Regions", run.spark.range(10_000, numPartitions=4).select(region("id")))


def fine_gaps(run, fixed):
    """A pandas function for each of many small groups. The fix is a window."""
    tickets = run.spark.range(32_000, numPartitions=4).selectExpr("id % 8000 AS plate", "double(id % 97) AS fine")

    def less_the_mean(group):
        return group.assign(fine=group.fine - group.fine.mean())

    if fixed:
        gaps = tickets.withColumn("fine", F.col("fine") - F.avg("fine").over(Window.partitionBy("plate")))
    else:
        gaps = tickets.groupBy("plate").applyInPandas(less_the_mean, tickets.schema)
    run.compute("Gaps", gaps)


def state_shares(run, fixed):
    """A window on a hot key, which adaptive execution merges into one task. The fix joins the totals back."""
    state = "IF(id % 100 < 98, 0, id % 49) AS state"
    tickets = run.spark.range(2_000_000, numPartitions=4).selectExpr(state, "pmod(hash(id), 100000) AS fine")
    if fixed:
        totals = tickets.groupBy("state").agg(F.sum("fine").alias("total"))
        shares = tickets.join(F.broadcast(totals), "state")
    else:
        shares = tickets.withColumn("total", F.sum("fine").over(Window.partitionBy("state")))
    run.compute("Shares", shares)


def photo_scores(run):
    """A pandas UDF that needs half a mebibyte for each row of its batch. The fix is smaller batches."""

    @F.pandas_udf("double")
    def score(photos: pd.Series) -> pd.Series:
        pixels = np.zeros((len(photos), 256, 256))
        return pd.Series(pixels[:, 0, 0])

    run.compute("Scores", run.spark.range(40_000, numPartitions=2).select(score("id")))


def registry_check(run, fixed):
    """A call that fails now and then, and its task with it. The fix retries that one call."""
    calls = tempfile.mkdtemp(dir=run.folder)

    @F.udf("long")
    def check(plate):
        try:
            return service.look_up_or_fail(plate, calls)
        except TimeoutError:
            if not fixed:
                raise
            return service.look_up_or_fail(plate, calls)

    run.compute("Check", run.spark.range(400, numPartitions=4).select(check("id")))


def address_check(run, fixed):
    """One call hangs. The fix gives it a timeout, and calls again."""
    calls = tempfile.mkdtemp(dir=run.folder)

    @F.udf("long")
    def check(plate):
        if not fixed:
            return service.look_up_or_hang(plate, calls)
        try:
            return service.look_up_or_hang(plate, calls, timeout=0.5)
        except TimeoutError:
            return service.look_up_or_hang(plate, calls, timeout=0.5)

    run.compute("Check", run.spark.range(480, numPartitions=12).select(check("id")))


def reminders(run, fixed):
    """The driver loops over collected rows. The fix hands that work to the executors."""
    plates = run.spark.range(800, numPartitions=8)
    if fixed:
        region = F.udf(lambda plate: service.look_up(plate, 0.02), "long")
        regions = plates.select("id", region("id"))
    else:
        run.spark.sparkContext.setJobDescription("Plates")
        rows = [(row.id, service.look_up(row.id, 0.02)) for row in plates.collect()]
        regions = run.spark.createDataFrame(rows, "id LONG, region LONG")
    run.compute("Reminders", regions)


def code_counts(run, fixed):
    """An action for each key. The fix is one groupBy."""
    tickets = run.spark.range(100_000, numPartitions=4).selectExpr("id % 24 AS code")
    run.spark.sparkContext.setJobDescription("Count")
    if fixed:
        tickets.groupBy("code").count().collect()
    else:
        for code in range(24):
            tickets.where(F.col("code") == code).count()


def video_checksums(run):
    """One task reads 5.25 GiB, in files that are all links to one. The fix is smaller splits."""
    videos = run.path("videos")
    if not os.path.exists(videos):
        os.mkdir(videos)
        with open(f"{videos}/0", "wb") as first:
            first.write(bytes(8 * 2**20))
        for number in range(1, 672):
            os.link(f"{videos}/0", f"{videos}/{number}")
    run.compute("Checksums", run.spark.read.format("binaryFile").load(videos).select(F.crc32("content")))


# By the name of the log's file.
APPLICATIONS = {
    **pair("owner-lookup", owner_lookup, TWO_CORES),
    **pair("fine-gaps", fine_gaps, {"spark.master": "local[1]", "spark.sql.shuffle.partitions": "4", **NOT_ADAPTIVE}),
    **pair("state-shares", state_shares),
    **pair_of_settings(
        "photo-scores",
        photo_scores,
        {"spark.master": "local[1]", "spark.executor.pyspark.memory": "4g"},
        fix={"spark.sql.execution.arrow.maxRecordsPerBatch": "1000"},
        fails=True,
    ),
    **pair("registry-check", registry_check, {"spark.master": "local[2,4]"}),
    **pair("address-check", address_check, TWO_CORES),
    **pair("reminders", reminders),
    **pair("code-counts", code_counts, TWO_CORES),
    **pair_of_settings(
        "video-checksums",
        video_checksums,
        {**TWO_CORES, "spark.sql.files.maxPartitionBytes": "8g", "spark.sql.files.minPartitionNum": "1"},
        fix={"spark.sql.files.maxPartitionBytes": "256m"},
    ),
}
