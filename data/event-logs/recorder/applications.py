"""The applications that read the tickets. This file gives away the faults that the exercises of lesson 22 ask for."""
import os
import signal
from contextlib import suppress
from functools import partial

from pyspark.sql import Window, functions as F

from application import NOT_ADAPTIVE, Application, pair
from tables import PLACEHOLDER

TWO_EXECUTORS = {"spark.master": "local-cluster[2,1,1024]", "spark.executor.memory": "512m"}


def weekly_totals(run):
    """Healthy."""
    tickets = run.read("tickets")
    by_kind = tickets.join(run.read("codes"), "code").groupBy("kind", F.weekofyear("issued").alias("week"))
    run.save("Fines by kind and week", by_kind.agg(F.sum("fine").alias("fines")))
    run.save("Tickets by plate", tickets.groupBy("plate").agg(F.count("*").alias("tickets")))


def billing(run, night):
    """On Tuesday the owners have outgrown a broadcast, so the join shuffles, and one task gets every unread plate."""
    tickets = run.read("tickets")
    owners = run.read(f"owners/{night}").withColumnRenamed("plate", "plate_read")
    run.save("Daily totals", tickets.groupBy("issued").agg(F.sum("fine").alias("fines")))
    bills = tickets.join(owners, "plate_read", "left").groupBy("code")
    run.save("Bills", bills.agg(F.count("account").alias("bills"), F.sum("fine").alias("fines")))
    by_kind = tickets.join(run.read("codes"), "code").groupBy("kind")
    run.save("Fines by kind", by_kind.agg(F.sum("fine").alias("fines")))


def camera_notices(run, fixed):
    """A join on a hot key. The fix sets the placeholder's rows aside."""
    tickets = run.read("tickets")
    owners = run.read("owners/tuesday").withColumnRenamed("plate", "plate_read")
    if fixed:
        is_unread = F.col("plate_read") == PLACEHOLDER
        matched = tickets.where(~is_unread).join(owners, "plate_read", "left")
        notices = matched.unionByName(tickets.where(is_unread), allowMissingColumns=True)
    else:
        notices = tickets.join(owners, "plate_read", "left")
    run.save("Notices", notices)


def repeat_offenders(run):
    """A sort that spills. The fix is more partitions."""
    history = Window.partitionBy("plate").orderBy("issued")
    run.save("Number each plate's tickets", run.read("tickets").withColumn("offence", F.row_number().over(history)))


def surcharges(run, fixed):
    """A join that multiplies rows. The fix leaves one row for each key on one side."""
    rates = run.read("rates")
    if fixed:
        rates = rates.groupBy("code").agg(F.max("surcharge").alias("surcharge"))
    charged = run.read("tickets").join(rates, "code")
    run.save("Highest charge by day", charged.groupBy("issued").agg(F.max(F.col("fine") + F.col("surcharge"))))


def street_report(run, fixed):
    """A Python UDF. The fix is the built-in functions that do the same."""

    @F.udf("string")
    def tidy(street):
        return street.strip().upper()

    street = F.upper(F.trim("street")) if fixed else tidy("street")
    run.save("Tickets by street", run.read("tickets").groupBy(street.alias("street")).count())


def vendor_import(run, fixed):
    """One gzip file, and so one task. The fix reads a copy in Parquet."""
    schema = "id LONG, plate STRING, code INT, issued DATE, fine INT"
    rows = run.read("export_copy") if fixed else run.spark.read.csv(run.path("export"), schema)
    run.save("Import", rows.withColumn("checksum", F.md5(F.concat_ws("/", *rows.columns))))


def account_history(run, fixed):
    """A hint that broadcasts the larger side. The fix moves it to the smaller."""
    tickets = run.read("tickets")
    owners = run.read("owners/monday")
    joined = F.broadcast(owners).join(tickets, "plate") if fixed else owners.join(F.broadcast(tickets), "plate")
    run.save("Tickets of each account", joined)


def audit(run, fixed):
    """Four actions that each work out the same rows. The fix caches them."""
    totals = run.read("tickets").groupBy("plate").agg(F.sum("fine").alias("fines"), F.max("issued").alias("last"))
    if fixed:
        totals = totals.cache()
    for least in [200, 400, 600, 800]:
        run.save(f"Plates that owe {least} or more", totals.where(F.col("fines") >= least))


def refunds(run, fixed):
    """Fails on an amount that is no number. The fix is try_cast."""
    run.save("Tickets by code", run.read("tickets").groupBy("code").count())
    amount = F.col("amount").try_cast("int") if fixed else F.col("amount").cast("int")
    run.save("Payments by code", run.read("payments").groupBy("code").agg(F.sum(amount).alias("paid")))


def scratchpad(run):
    """Each query fails in another way, and the program carries on."""
    spark = run.spark
    numbers = spark.range(4, numPartitions=1)

    @F.udf("long")
    def rate(code):
        return {0: 5}[code]

    @F.udf("long")
    def decode(code):
        os.kill(os.getpid(), signal.SIGKILL)

    slow = numbers.where(F.java_method(F.lit("java.lang.Thread"), F.lit("sleep"), F.col("id") * 0 + 3000).isNotNull())

    with suppress(Exception):
        run.save("Rates", numbers.select(rate("id")))
    with suppress(Exception):
        run.save("Decode", numbers.select(decode("id")))
    with suppress(Exception):
        owners = run.read("owners/monday")
        spark.sparkContext.setJobDescription("Fetch owners")
        owners.collect()
    with suppress(Exception):
        moved = run.path("moved")
        spark.sparkContext.setJobDescription("Copy")
        numbers.write.parquet(moved, mode="overwrite")
        listed = spark.read.parquet(moved)
        for name in listed.inputFiles():
            os.remove(name.removeprefix("file://"))
        run.save("Read the copy", listed)
    with suppress(Exception):
        spark.conf.set("spark.sql.broadcastTimeout", "1")
        run.save("Look up", spark.range(100).join(F.broadcast(slow), "id"))
    with suppress(Exception):
        run.when_tasks_run(spark.sparkContext.cancelAllJobs)
        run.save("Wait", slow)


def plate_index(run):
    """One of two executors is killed after the shuffle is written, so its part is written again."""
    totals = run.read("tickets").groupBy("plate").agg(F.sum("fine").alias("fines"))
    run.when_tasks_run(lambda: run.cluster.send(0, signal.SIGKILL), task_count=6)
    run.save("Index", totals)


def street_lists(run):
    """Gathers a page of text for every ticket into one row, which no executor's heap holds."""
    pages = run.read("tickets").select(F.rpad(F.concat_ws(",", "id", "plate", "street"), 200_000, " ").alias("page"))
    run.save("List", pages.coalesce(1).agg(F.collect_list("page").alias("pages")))


def watch_list(run, fixed):
    """A filter that a loop has built out of 120 pairs of values. The fix is a semi join to a table of them."""
    pairs = [(number % 100, 35 + 5 * (number % 19)) for number in range(120)]
    tickets = run.read("tickets").select("id", "code", "fine")
    if fixed:
        wanted = run.spark.sql(f"SELECT * FROM VALUES {', '.join(map(str, pairs))} AS wanted(code, fine)")
        watched = tickets.join(F.broadcast(wanted), ["code", "fine"], "left_semi")
    else:
        watched = tickets.where(" OR ".join(f"(code = {code} AND fine = {fine})" for code, fine in pairs))
    run.save("Watched tickets", watched)


def yearly_total(run, fixed):
    """A cache that only one action reads. The fix drops it."""
    tickets = run.read("tickets").select("id", "plate", "fine")
    run.save("Total", (tickets if fixed else tickets.cache()).agg(F.sum("fine").alias("fines")))


# The tables are small, so the sizes that Spark aims for are scaled down with them.
SMALL_PARTITIONS = {"spark.sql.adaptive.advisoryPartitionSizeInBytes": "4m"}
LITTLE_MEMORY = {**NOT_ADAPTIVE, "spark.memory.fraction": "0.1", "spark.buffer.pageSize": "1m"}

# By the name of the log's file.
APPLICATIONS = {
    "weekly-totals": Application("weekly-totals", weekly_totals),
    "billing-monday": Application("billing", partial(billing, night="monday"), SMALL_PARTITIONS),
    "billing-tuesday": Application("billing", partial(billing, night="tuesday"), SMALL_PARTITIONS),
    **pair("refunds", refunds, fails=True),
    **pair("camera-notices", camera_notices, NOT_ADAPTIVE),
    "repeat-offenders": Application(
        "repeat-offenders", repeat_offenders, {**LITTLE_MEMORY, "spark.sql.shuffle.partitions": "4"}
    ),
    "repeat-offenders-fixed": Application(
        "repeat-offenders", repeat_offenders, {**LITTLE_MEMORY, "spark.sql.shuffle.partitions": "24"}
    ),
    **pair("surcharges", surcharges),
    **pair("street-report", street_report),
    **pair("vendor-import", vendor_import),
    **pair("account-history", account_history),
    **pair("audit", audit),
    **pair("watch-list", watch_list),
    **pair("yearly-total", yearly_total),
    "scratchpad": Application("scratchpad", scratchpad, {**NOT_ADAPTIVE, "spark.driver.maxResultSize": "1m"}),
    "plate-index": Application("plate-index", plate_index, {**TWO_EXECUTORS, **NOT_ADAPTIVE}),
    "street-lists": Application(
        "street-lists", street_lists, {**TWO_EXECUTORS, "spark.task.maxFailures": "2"}, fails=True
    ),
}
