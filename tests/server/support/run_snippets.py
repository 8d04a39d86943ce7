"""Runs the lessons' PySpark and SQL snippets, given as JSON on stdin, and writes what each gave to results.json."""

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


def rows_of(value):
    """The rows of a DataFrame, or a list of rows as it is."""
    return value if isinstance(value, list) else value.collect()


def plan_of(df):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        df.explain()
    return printed.getvalue()


def run_python(lesson, names):
    """What the code prints, and the rows of the expressions that the lesson's SQL is compared with."""
    printed, rows, error = io.StringIO(), {}, None
    try:
        with contextlib.redirect_stdout(printed):
            exec(lesson["python"], names)
        rows = {expression: rows_of(eval(expression, names)) for expression in lesson["compared"]}
    except Exception:
        error = traceback.format_exc()
    return {"printed": printed.getvalue(), "rows": rows, "error": error}


def run_sql(statements, spark, url):
    """The rows of each query, and its plan before and after it ran."""
    queries, error = [], None
    try:
        for key, value in job["sqlSettings"].items():
            spark.conf.set(key, value)
        for statement in statements:
            df = spark.sql(statement["text"].replace("YOUR_URL", url))
            if statement["isQuery"]:
                plan = plan_of(df)
                rows = df.collect()
                queries.append({"plan": plan, "rows": rows, "finalPlan": plan_of(df)})
    except Exception:
        error = traceback.format_exc()
    return {"queries": queries, "error": error}


def run_locally(lessons):
    # tests/server/support/start-server.ts gives the reasons for these options, and for the small pages.
    options = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC -Xms1g -XX:MetaspaceSize=512m"
    builder = SparkSession.builder.master("local[2]").config("spark.driver.extraJavaOptions", options)
    spark = builder.config("spark.ui.enabled", False).config("spark.buffer.pageSize", "1m").getOrCreate()
    given = {**sqlite_database(), **jdbc_database(spark)}
    url_with_login = "{url};user={user};password={password}".format(**given)

    def fresh_session():
        """No snippet may depend on another's settings, views or caches."""
        spark.catalog.clearCache()
        return spark.newSession()

    return {
        name: {
            "python": run_python(lesson, {"spark": fresh_session(), **given}),
            "sql": run_sql(lesson["sql"], fresh_session(), url_with_login),
        }
        for name, lesson in lessons.items()
    }


def run_remotely(lessons, url):
    results = {}
    for name, lesson in lessons.items():
        python = run_python(lesson, {"url": url})
        spark = SparkSession.builder.remote(url).create()
        results[name] = {"python": python, "sql": run_sql(lesson["sql"], spark, url="")}
        spark.stop()
    return results


job = json.load(sys.stdin)
results = run_remotely(job["lessons"], job["url"]) if "url" in job else run_locally(job["lessons"])
with open("results.json", "w") as file:
    json.dump(results, file, default=str)
