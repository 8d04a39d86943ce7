"""Applications whose executors are JVMs of their own. This file gives away the exercises of lesson 29."""
import time
from functools import partial

from pyspark.sql import Window, functions as F

import service
from application import NOT_ADAPTIVE, Application, pair, pair_of_settings
from cluster import MEBIBYTE, RELAYED


def executors(count, cores, memory="1g"):
    return {
        "spark.master": f"local-cluster[{count},{cores},8192]",
        "spark.executor.cores": str(cores),
        "spark.executor.memory": memory,
        **NOT_ADAPTIVE,
    }


def waiting(run, tasks, rows_each, milliseconds):
    """Rows that each wait in the executor's JVM, as for a call to a service."""
    rows = run.spark.range(tasks * rows_each, numPartitions=tasks)
    return rows.selectExpr("id", f"java_method('java.lang.Thread', 'sleep', {milliseconds}L) AS answer")


def warm_up(run, count):
    """Waits for so many executors, and has each load the classes that a query needs."""
    tracker = run.spark.sparkContext._jsc.sc().statusTracker()
    # The driver is listed too.
    while len(tracker.getExecutorInfos()) <= count:
        time.sleep(0.5)
    run.compute("Warm up", waiting(run, 2 * count, 1, 20))


def permit_renewals(run, fixed):
    """One of two hosts is paused for most of each second. The fix is a host that is not."""
    warm_up(run, 2)
    if not fixed:
        run.cluster.slow_down(1, share=0.03)
    run.compute("Renewals", waiting(run, 20, 50, 10))
    run.cluster.stop_faults()
    # A task that lost to its speculative copy needs a moment to report that it was killed.
    time.sleep(1.5)


def appeal_letters(run, fixed):
    """Whole letters cross a slow network, though only their lengths are wanted. The fix drops them first."""
    run.cluster.limit_network(2, bytes_per_second=MEBIBYTE)
    warm_up(run, 2)
    text = "concat(sha2(string(id), 512), sha2(string(-id), 512))"
    letters = run.spark.range(200_000, numPartitions=4).selectExpr("id % 5000 AS plate", f"{text} AS letter")
    by_plate = Window.partitionBy("plate")
    if fixed:
        lengths = letters.select("plate", F.length("letter").alias("length"))
        counted = lengths.withColumn("letters", F.count("*").over(by_plate))
    else:
        counted = letters.withColumn("letters", F.count("*").over(by_plate))
        counted = counted.select("plate", F.length("letter").alias("length"), "letters")
    run.compute("Letters", counted)


def hold_a_table(run, entries):
    """Fills a static map in the executor's JVM, as a library does with its reference data."""
    keep = "java_method('java.lang.System', 'setProperty', string(id), rpad('', 10000, 'x'))"
    run.compute("Load the table", entries.withColumn("replaced", F.expr(keep)).drop("id"))


def make_garbage(rows):
    """Each row makes a string of 100 KB, and drops it."""
    return rows.withColumn("checksum", F.crc32(F.repeat(F.lpad(F.col("id").cast("string"), 1000, "0"), 100)))


def zone_lookup(run):
    """A table all but fills the heap, which the tasks then fill again and again. The fix is twice the heap."""
    hold_a_table(run, waiting(run, 4, 9000, 1))
    run.compute("Zones", make_garbage(run.spark.range(80_000, numPartitions=4)))


def tariff_lookup(run):
    """The heap is as full, but the tasks mostly wait, and so lose little to it. The fix is more heap."""
    hold_a_table(run, run.spark.range(36_000, numPartitions=4))
    run.compute("Tariffs", make_garbage(waiting(run, 4, 2000, 1)))


def meter_readings(run):
    """Needs a small part of its heap. The fix is a smaller one."""
    run.compute("Readings", run.spark.range(400_000, numPartitions=4).groupBy(F.col("id") % 100).count())


def analysts_notebook(run):
    """Holds its executors while a person thinks. The fix is dynamic allocation."""
    run.compute("First look", waiting(run, 32, 10, 1000))
    time.sleep(150)
    run.compute("Second look", waiting(run, 32, 10, 1000))


def photo_archive(run):
    """Python keeps every photo that it reads, until the executor is killed for it. The fix is more overhead."""
    run.cluster.enforce_memory(run.spark.sparkContext.getConf())
    read = F.udf(service.read_photo, "long")
    photos = waiting(run, 4, 30, 30).repartition(12)
    run.compute("Archive", photos.select("answer", read("id")))


def evidence_export(run, fixed):
    """Collects 2 GB, which is small on its way because it compresses well. The fix aggregates it instead."""
    page = F.repeat(F.lpad(F.col("id").cast("string"), 1000, " "), 2000)
    pages = run.spark.range(1000, numPartitions=4).select(page.alias("page"))
    run.spark.sparkContext.setJobDescription("Export")
    (pages.agg(F.sum(F.octet_length("page"))) if fixed else pages).collect()


# A JVM picks this collector by itself in a container of one core.
SMALL_HEAP = {
    **executors(1, 1, "512m"),
    "spark.executor.extraJavaOptions": "-XX:+UseSerialGC",
    "spark.executor.metrics.pollingInterval": "5ms",
}
SLOW_NETWORK = {**executors(2, 1), **RELAYED, "spark.sql.shuffle.partitions": "8"}
CONTAINER = {**executors(1, 1, "512m"), "spark.executor.processTreeMetrics.enabled": "true"}
DYNAMIC_ALLOCATION = {
    "spark.dynamicAllocation.enabled": "true",
    "spark.dynamicAllocation.shuffleTracking.enabled": "true",
    "spark.dynamicAllocation.executorIdleTimeout": "20s",
}
MORE_HEAP = {"spark.executor.memory": "1g"}

# By the name of the log's file.
APPLICATIONS = {
    **pair("permit-renewals", permit_renewals, executors(2, 2)),
    "permit-renewals-speculative": Application(
        "permit-renewals", partial(permit_renewals, fixed=False), {**executors(2, 2), "spark.speculation": "true"}
    ),
    **pair("appeal-letters", appeal_letters, SLOW_NETWORK),
    "appeal-letters-compressed": Application(
        "appeal-letters", partial(appeal_letters, fixed=False), {**SLOW_NETWORK, "spark.io.compression.codec": "zstd"}
    ),
    **pair_of_settings("zone-lookup", zone_lookup, SMALL_HEAP, fix=MORE_HEAP),
    **pair_of_settings("tariff-lookup", tariff_lookup, SMALL_HEAP, fix=MORE_HEAP),
    **pair_of_settings(
        "meter-readings",
        meter_readings,
        executors(1, 2, "8g"),
        fix={"spark.executor.memory": "2g", "spark.executor.memoryOverhead": "820m"},
    ),
    **pair_of_settings("analysts-notebook", analysts_notebook, executors(2, 8), fix=DYNAMIC_ALLOCATION),
    **pair_of_settings("photo-archive", photo_archive, CONTAINER, fix={"spark.executor.memoryOverhead": "1g"}),
    "photo-archive-no-retries": Application(
        "photo-archive", photo_archive, {**CONTAINER, "spark.task.maxFailures": "1"}, fails=True
    ),
    **pair("evidence-export", evidence_export, executors(1, 1), fails=True),
}
