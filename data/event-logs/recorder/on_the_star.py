"""The nightly reports on the star schema. This file gives away the faults that lesson 30 asks for.

It reads the workbook's own data/star, so that the lesson can run the same queries on the same rows.
"""
from pathlib import Path

from application import pair

STAR = Path(__file__).resolve().parents[2] / "star"

TAKINGS = """
    SELECT category, count(*) AS fines, sum(amount) AS takings
    FROM fines JOIN violations USING (violation_key)
    WHERE month_key = 201610 AND days_to_pay IS NOT NULL
    GROUP BY category"""

ARREARS = """
    WITH week AS (
      SELECT * FROM fines JOIN dates USING (date_key)
      WHERE date BETWEEN '2016-09-26' AND '2016-10-02'),
    overdue AS (
      SELECT * FROM week WHERE days_to_pay IS NULL
      UNION
      SELECT * FROM week WHERE days_to_pay > 30),
    plateless AS (
      SELECT vehicle_key, date_key FROM week JOIN violations USING (violation_key)
      WHERE description = 'Plate missing'),
    chased AS (
      SELECT * FROM overdue
      WHERE (vehicle_key, date_key) NOT IN (SELECT * FROM plateless))
    SELECT precinct_key, date_key,
      count(DISTINCT c.summons) AS fines,
      count(DISTINCT c.vehicle_key) AS vehicles,
      count(DISTINCT p.officer) AS officers
    FROM chased c JOIN week p USING (precinct_key, date_key)
    GROUP BY precinct_key, date_key"""

ARREARS_MENDED = """
    WITH week AS (
      SELECT * FROM fines JOIN dates USING (month_key, date_key)
      WHERE date BETWEEN '2016-09-26' AND '2016-10-02'),
    overdue AS (
      SELECT * FROM week WHERE days_to_pay IS NULL OR days_to_pay > 30),
    plateless AS (
      SELECT vehicle_key, date_key FROM week JOIN violations USING (violation_key)
      WHERE description = 'Plate missing'),
    chased AS (
      SELECT /*+ BROADCAST(plateless) */ *
      FROM overdue ANTI JOIN plateless USING (vehicle_key, date_key)),
    staff AS (
      SELECT precinct_key, date_key, count(DISTINCT officer) AS officers
      FROM week GROUP BY precinct_key, date_key)
    SELECT precinct_key, date_key,
      count(*) AS fines,
      count(DISTINCT vehicle_key) AS vehicles,
      officers
    FROM chased JOIN staff USING (precinct_key, date_key)
    GROUP BY precinct_key, date_key, officers"""


def arrears(run, fixed):
    """A healthy query, and one with five faults. The fix mends all five."""
    if not STAR.is_dir():
        raise FileNotFoundError(f"There is no {STAR}. Make it with: npm run data")
    # Spark reads through a link in the run's folder, since that is a path which clean.py replaces.
    link = Path(run.path("star"))
    if not link.exists():
        link.symlink_to(STAR)
    for table in ["fines", "dates", "violations"]:
        run.read(f"star/{table}").createOrReplaceTempView(table)
    run.save("Takings", run.spark.sql(TAKINGS))
    run.save("Arrears", run.spark.sql(ARREARS_MENDED if fixed else ARREARS))


APPLICATIONS = pair("arrears", arrears)
