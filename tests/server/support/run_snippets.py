"""Runs the lessons' PySpark snippets, given as JSON on stdin, and writes what each printed to results.json."""

import contextlib
import csv
import io
import json
import os
import sqlite3
import sys
import traceback

from pyspark.sql import SparkSession


def sqlite_database():
    path = os.path.abspath("plate_types.db")
    with open("data/plate_types.csv") as file, sqlite3.connect(path) as connection:
        connection.execute("CREATE TABLE plate_types (code, description)")
        connection.executemany("INSERT INTO plate_types VALUES (?, ?)", list(csv.reader(file))[1:])
    return {"database": path}


def jdbc_database(spark):
    """Derby, since its driver comes with Spark."""
    login = {"url": "jdbc:derby:memory:lessons;create=true", "user": "learner", "password": "secret"}
    statement = spark._jvm.java.sql.DriverManager.getConnection(*login.values()).createStatement()
    statement.execute("CREATE TABLE shufflebook_tickets (id BIGINT)")
    statement.execute("INSERT INTO shufflebook_tickets VALUES (100), (200), (900)")
    return login


def run(code, names):
    printed, error = io.StringIO(), None
    try:
        with contextlib.redirect_stdout(printed):
            exec(code, names)
    except Exception:
        error = traceback.format_exc()
    return {"printed": printed.getvalue(), "error": error, "lines": len(code.splitlines())}


def run_locally(snippets):
    # tests/server/support/start-server.ts gives the reasons for these options, and for the small pages.
    options = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC -Xms1g -XX:MetaspaceSize=512m"
    builder = SparkSession.builder.master("local[2]").config("spark.driver.extraJavaOptions", options)
    spark = builder.config("spark.ui.enabled", False).config("spark.buffer.pageSize", "1m").getOrCreate()
    given = {**sqlite_database(), **jdbc_database(spark)}
    # A new session each, so that no snippet depends on another's settings.
    return {name: run(code, {"spark": spark.newSession(), **given}) for name, code in snippets.items()}


job = json.load(sys.stdin)
if "url" in job:
    results = {name: run(code, {"url": job["url"]}) for name, code in job["snippets"].items()}
else:
    results = run_locally(job["snippets"])
with open("results.json", "w") as file:
    json.dump(results, file)
