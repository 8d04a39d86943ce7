import { F } from "shufflebook";
import { honest, overBudget, wrongRows } from "./reasons.js";

const CODE = "Violation Code";
const STATE = "Registration State";
const PAIRS = "pairs tried by joins";

const byState = (joined, total, average) =>
  joined.groupBy(STATE).agg(F.expr(total).alias("total"), F.expr(average).alias("average"));

const SAME_PLATE = "`Plate ID` = plate";
const SAME_OFFICER = "`Issuer Code` = officer";
const twoJoins = (tickets, watchList, second) =>
  tickets.join(watchList, F.expr(SAME_PLATE)).union(tickets.join(watchList, F.expr(second)));

const everyBin = (width) => `sequence(low div ${width}, high div ${width})`;
const binned = (tickets, books, width, bins = everyBin(width)) =>
  tickets
    .join(
      books.selectExpr("*", `explode(${bins}) bin`),
      F.expr(`number div ${width} = bin AND number BETWEEN low AND high`),
    )
    .select("number", "book");

export default {
  "total-before-the-join": [
    honest("both sides aggregated, and the sums weighted by the tickets", (tickets, charges) => {
      const perCode = charges.groupBy(CODE).agg(F.expr("sum(amount) owed"), F.expr("count(*) charges"));
      const joined = tickets.groupBy(STATE, CODE).count().join(perCode, CODE);
      return byState(joined, "sum(count * owed)", "sum(count * owed) / sum(count * charges)");
    }),
    wrongRows("an average of averages", (tickets, charges) => {
      const perCode = charges.groupBy(CODE).agg(F.expr("sum(amount) owed"), F.expr("avg(amount) mean"));
      return byState(tickets.join(perCode, CODE), "sum(owed)", "avg(mean)");
    }),
    wrongRows("one charge kept for each code", (tickets, charges) =>
      byState(tickets.join(charges.dropDuplicates([CODE]), CODE), "sum(amount)", "avg(amount)"),
    ),
    overBudget("a broadcast, which makes the same pairs", PAIRS, (tickets, charges) =>
      byState(tickets.join(F.broadcast(charges), CODE), "sum(amount)", "avg(amount)"),
    ),
  ],

  "split-the-or": [
    honest("duplicates dropped while the ticket's number is still there", (tickets, watchList) =>
      twoJoins(tickets, watchList, SAME_OFFICER)
        .select("entry", STATE, "Summons Number")
        .distinct()
        .drop("Summons Number"),
    ),
    wrongRows("a plain union, which has some pairs twice", (tickets, watchList) =>
      twoJoins(tickets, watchList, SAME_OFFICER).select("entry", STATE),
    ),
    wrongRows("a distinct of the result, which merges different tickets", (tickets, watchList) =>
      twoJoins(tickets, watchList, SAME_OFFICER).select("entry", STATE).distinct(),
    ),
    wrongRows("a negation that loses the entries with no plate", (tickets, watchList) =>
      twoJoins(tickets, watchList, `${SAME_OFFICER} AND NOT (${SAME_PLATE})`).select("entry", STATE),
    ),
  ],

  "bin-the-range": [
    honest("wider bins, in the join's condition", (tickets, books) => binned(tickets, books, 80)),
    wrongRows("only the bins of a book's two ends", (tickets, books) =>
      binned(tickets, books, 80, "array_distinct(array(low div 80, high div 80))"),
    ),
    overBudget("bins that are too wide", PAIRS, (tickets, books) => binned(tickets, books, 1000)),
    overBudget("a copy of a book for each of its numbers", "rows broadcast", (tickets, books) =>
      binned(tickets, books, 1),
    ),
  ],
};
