"""Times the twins in twins.py. Each line of input is a request in JSON, and each line of output is its answer."""

import json
import os
import statistics
import sys
import time
import traceback

from pyspark.sql import DataFrame, SparkSession

from twins import TWINS


def run_once(variant):
    """The milliseconds that a variant takes. As in `compare`, a DataFrame's rows are computed and thrown away."""
    start = time.perf_counter()
    if isinstance(variant, DataFrame):
        variant.write.format("noop").mode("overwrite").save()
    else:
        variant()
    return 1000 * (time.perf_counter() - start)


def measure(variants, runs):
    """Warms each variant up twice, as happens on a server, and then times them in turns. A single run is cold."""
    warm_ups = 0 if runs == 1 else 2
    rounds = [[run_once(variant) for variant in variants.values()] for _ in range(warm_ups + runs)]
    return [
        {"label": label, "median": statistics.median(times), "fastest": min(times), "slowest": max(times)}
        for label, times in zip(variants, zip(*rounds[warm_ups:]))
    ]


def answer(base, request):
    spark = base.newSession()
    try:
        for key, value in request["settings"].items():
            if spark.conf.isModifiable(key):
                spark.conf.set(key, value)
        return {"times": measure(TWINS[request["lesson"]](spark), request["runs"])}
    except Exception as error:
        traceback.print_exc()
        return {"error": f"{type(error).__name__}: {error}"}
    finally:
        spark.catalog.clearCache()


def main():
    # Java inherits the standard output, so the answers get a copy of it and all else goes to the log.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    base = (
        SparkSession.builder.master("local[2]")
        .config("spark.driver.memory", "2g")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", False)
        .config("spark.ui.showConsoleProgress", False)
        .getOrCreate()
    )
    for line in sys.stdin:
        print(json.dumps(answer(base, json.loads(line))), file=answers, flush=True)
    base.stop()


main()
