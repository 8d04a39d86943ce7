"""Runs the applications of this folder on a real Spark, and writes their event logs to the folder above.

    python data/event-logs/recorder/record.py [NAME ...]

With no name it records them all. Needs pyspark 4.1.2, pandas, pyarrow, zstandard and Java 17, on Linux.
"""
import os
import sys
import tempfile
import threading
import time
from pathlib import Path

import pyspark
import zstandard
from pyspark.sql import SparkSession

import applications
import on_clusters
import on_one_machine
import on_the_star
from clean import cleaned
from cluster import Cluster
from tables import write_tables

APPLICATIONS = {
    **applications.APPLICATIONS,
    **on_one_machine.APPLICATIONS,
    **on_clusters.APPLICATIONS,
    **on_the_star.APPLICATIONS,
}
RECORDER = Path(__file__).resolve().parent
LOGS = RECORDER.parent
SETTINGS = {
    "spark.master": "local[4]",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.shuffle.partitions": "16",
    "spark.executor.metrics.pollingInterval": "250ms",
    "spark.eventLog.compress": "false",
    "spark.eventLog.rolling.enabled": "false",
}
ENVIRONMENT = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "SPARK_SCALA_VERSION": "2.13",
    "PYSPARK_PYTHON": sys.executable,
    # Python workers import service.py.
    "PYTHONPATH": str(RECORDER),
    "PYSPARK_SUBMIT_ARGS": "--driver-memory 1500m pyspark-shell",
}


class Run:
    """What an application is given."""

    def __init__(self, spark, folder, cluster):
        self.spark = spark
        self.folder = folder
        self.cluster = cluster

    def path(self, table):
        return f"{self.folder}/{table}"

    def read(self, table):
        self.spark.sparkContext.setJobDescription(None)
        return self.spark.read.parquet(self.path(table))

    def save(self, description, frame):
        self.spark.sparkContext.setJobDescription(description)
        frame.write.parquet(self.path("output"), mode="overwrite")

    def compute(self, description, frame):
        """Works out every row, and writes none."""
        self.spark.sparkContext.setJobDescription(description)
        frame.write.format("noop").save(mode="overwrite")

    def when_tasks_run(self, act, task_count=0):
        """Acts, in the background, once a running stage has finished so many tasks and has another under way."""
        tracker = self.spark.sparkContext.statusTracker()
        earlier = set(tracker.getActiveStageIds())

        def is_time():
            stages = [tracker.getStageInfo(stage) for stage in set(tracker.getActiveStageIds()) - earlier]
            return any(stage and stage.numActiveTasks and stage.numCompletedTasks >= task_count for stage in stages)

        def wait_and_act():
            while not is_time():
                time.sleep(0.1)
            act()

        threading.Thread(target=wait_and_act, daemon=True).start()


def set_environment(folder):
    """Executors keep their output in Spark's home, so they get one that is thrown away."""
    home = folder / "spark"
    home.mkdir()
    for name in ["bin", "jars", "python"]:
        (home / name).symlink_to(Path(pyspark.__file__).parent / name)
    os.environ.update(ENVIRONMENT, SPARK_HOME=str(home))


def start(name, settings):
    if pyspark.SparkContext._gateway is None:
        # The settings of a JVM's first session would become the defaults of every later one.
        pyspark.SparkContext._ensure_initialized()
    return SparkSession.Builder().appName(name).config(map={**SETTINGS, **settings}).getOrCreate()


def prepare(folder, needs_tables):
    """This also warms the JVM up."""
    spark = start("tables", {})
    spark.range(100).groupBy("id").count().write.format("noop").save(mode="overwrite")
    if needs_tables:
        write_tables(spark, folder)
    spark.stop()


def record(application, folder, target):
    with tempfile.TemporaryDirectory() as events, Cluster() as cluster:
        logging = {"spark.eventLog.enabled": "true", "spark.eventLog.dir": events}
        spark = start(application.name, {**logging, **cluster.settings(application.settings)})
        try:
            application.program(Run(spark, folder, cluster))
        except Exception:
            if not application.fails:
                raise
        finally:
            cluster.stop_faults()
            spark.stop()
        [log] = [path for path in Path(events).iterdir() if not path.name.startswith(".")]
        text = cleaned(log.read_text(), folder)
    target.write_bytes(zstandard.compress(text.encode(), 15))
    print(f"{target.name}: {target.stat().st_size:,} bytes", flush=True)


def main(names):
    unknown = [name for name in names if name not in APPLICATIONS]
    if unknown:
        sys.exit(f"There is no application {unknown[0]}. Choose from: {', '.join(APPLICATIONS)}.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        set_environment(folder)
        prepare(folder, needs_tables=any(name in applications.APPLICATIONS for name in names))
        for name in names:
            record(APPLICATIONS[name], folder, LOGS / f"{name}.zstd")


if __name__ == "__main__":
    main(sys.argv[1:] or list(APPLICATIONS))
