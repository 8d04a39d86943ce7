import { F, Window } from "shufflebook";
import { honest, overBudget, wrongRows } from "./reasons.js";

const NUMBER = "Summons Number";
const COUNTY = "Violation County";
const STATE = "Registration State";
const PLATE = "Plate ID";

const byMonth = Window.partitionBy(F.substring("Issue Date", 1, 2));
const forwards = byMonth.orderBy(NUMBER);
const backwards = byMonth.orderBy(F.desc(NUMBER));
const filledWith = (county) => (tickets) => tickets.select(NUMBER, county.alias("county"));

const withRepeats = (tickets, ...car) =>
  tickets.select(
    NUMBER,
    F.count("*")
      .over(Window.partitionBy(...car, "Violation Code"))
      .alias("sameCode"),
    F.count("*")
      .over(Window.partitionBy(...car, "Issue Date"))
      .alias("sameDay"),
    F.row_number()
      .over(Window.partitionBy(...car, "Street Name").orderBy(NUMBER))
      .alias("nthOnStreet"),
  );

const KEYS = ["county", "agency", "isFirstHalf"];
const subtotalsBy = (tickets, ...keys) =>
  tickets
    .selectExpr(
      "`Violation County` county",
      "`Issuing Agency` agency",
      "`Issue Date` < '07' isFirstHalf",
      "`Violation Code` code",
      "int(`Feet From Curb`) feet",
      "`Summons Number` number",
    )
    .groupBy(...KEYS, ...keys)
    .agg(
      F.count("*").alias("tickets"),
      F.sum("feet").alias("feet"),
      F.count("feet").alias("measured"),
      F.count_distinct("code").alias("codes"),
    );
const cubeOf = (subtotals, { mean = "try_divide(sum(feet), sum(measured))", codes = "count(DISTINCT code)" } = {}) =>
  subtotals
    .cube(...KEYS)
    .agg(
      F.grouping_id().alias("level"),
      F.sum("tickets").alias("tickets"),
      F.expr(mean).alias("meanFeet"),
      F.expr(codes).alias("codes"),
    );

export default {
  "fill-from-later-rows": [
    honest("numbering the gaps, and taking the one county that ends each", (tickets) => {
      const knownBefore = F.count(COUNTY).over(forwards.rowsBetween(Window.unboundedPreceding, -1));
      const sameGap = Window.partitionBy(F.substring("Issue Date", 1, 2), "gap");
      return filledWith(F.max(COUNTY).over(sameGap))(tickets.withColumn("gap", knownBefore));
    }),
    wrongRows("the order reversed, and first() kept", filledWith(F.first(COUNTY, true).over(backwards))),
    wrongRows(
      "a frame that looks only 20 rows ahead",
      filledWith(F.first(COUNTY, true).over(forwards.rowsBetween(0, 20))),
    ),
    overBudget(
      "a long frame in place of an unbounded one",
      "rows added to window frames",
      filledWith(F.first(COUNTY, true).over(forwards.rowsBetween(0, 300))),
    ),
  ],

  "three-windows-one-shuffle": [
    honest("a first window by the car alone, whose peers are the tickets with the same code", (tickets) => {
      const car = [STATE, PLATE];
      const peers = (column) =>
        Window.partitionBy(...car)
          .orderBy(column)
          .rangeBetween(Window.currentRow, Window.currentRow);
      return tickets.select(
        NUMBER,
        F.count("*").over(peers("Violation Code")).alias("sameCode"),
        F.count("*").over(peers("Issue Date")).alias("sameDay"),
        F.row_number()
          .over(Window.partitionBy(...car, "Street Name").orderBy(NUMBER))
          .alias("nthOnStreet"),
      );
    }),
    wrongRows("the state left out of the windows too", (tickets) => withRepeats(tickets.repartition(PLATE), PLATE)),
    overBudget("a shuffle by the state", "rows into the largest task", (tickets) =>
      withRepeats(tickets.repartition(STATE), STATE, PLATE),
    ),
    overBudget("a shuffle by the keys of one window", "shuffles", (tickets) =>
      withRepeats(tickets.repartition(STATE, PLATE, "Violation Code"), STATE, PLATE),
    ),
  ],

  "cube-the-subtotals": [
    honest("the code as one more key of the subtotals", (tickets) => cubeOf(subtotalsBy(tickets, "code"))),
    wrongRows("distinct counts added up", (tickets) => cubeOf(subtotalsBy(tickets), { codes: "sum(codes)" })),
    wrongRows("a mean of means", (tickets) =>
      cubeOf(subtotalsBy(tickets, "code"), { mean: "avg(try_divide(feet, measured))" }),
    ),
    wrongRows("a mean over the tickets with no distance too", (tickets) =>
      cubeOf(subtotalsBy(tickets, "code"), { mean: "sum(feet) / sum(tickets)" }),
    ),
    overBudget("subtotals of one ticket each", "rows out of one operator", (tickets) =>
      cubeOf(subtotalsBy(tickets, "code", "number")),
    ),
  ],
};
