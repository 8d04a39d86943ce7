// How far off whatIf is when it predicts a run on one executor from a run on two.
import { F, SparkSession, Window } from "shufflebook";

const PAIRS = 5;
const QUERIES = {
  "scan and group": (tickets) => tickets.groupBy("Vehicle Make").count(),
  "group by a large key": (tickets) => tickets.groupBy("Plate ID").count(),
  "skewed window": (tickets) =>
    tickets.select(F.row_number().over(Window.partitionBy("Registration State").orderBy("Summons Number"))),
  "starved by coalesce": (tickets) => tickets.select("Plate ID").coalesce(1),
};

const sessions = [2, 1].map((executors) => SparkSession.builder().master(`local[${executors}]`).create());
const print = console.log;
console.log = () => {};
const percent = (share) => `${share < 0 ? "" : "+"}${Math.round(100 * share)}%`;

for (const [name, query] of Object.entries(QUERIES)) {
  const errors = [];
  // The first pair warms up.
  for (let pair = 0; pair <= PAIRS; pair++) {
    for (const spark of sessions)
      await query(spark.read.csv("data/parking", { header: true }))
        .write.format("noop")
        .save();
    const [onTwo, onOne] = sessions.map((spark) => spark.lastJob());
    if (pair > 0) errors.push(onTwo.whatIf({ executors: 1, against: onOne }).error);
  }
  errors.sort((a, b) => a - b);
  print(`${name}: ${percent(errors[PAIRS >> 1])} (${percent(errors[0])} to ${percent(errors.at(-1))})`);
}
