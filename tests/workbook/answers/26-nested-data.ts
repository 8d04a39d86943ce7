import { F } from "shufflebook";
import { honest, overBudget, wrongRows } from "./reasons.js";

const parsed = F.from_json("body", "number STRING, state STRING, make STRING, street STRING, code INT");
const ofNewYork = (members) => members.filter("state = 'NY'").drop("state");
const matched = (name) => F.nullif(F.regexp_extract("body", `"${name}":"?([^",}]*)`, 1), F.lit("")).alias(name);

const BALANCE = "aggregate(array_compact(steps.amount), 0, (total, amount) -> total + amount)";
const figuresOf = (events, { balance = BALANCE, lastDay = "sort_array(steps.day, false)[0]" } = {}) =>
  events.selectExpr(
    "number",
    `${balance} AS balance`,
    "size(steps) - size(array_remove(steps.kind, 'reminded')) AS reminders",
    `${lastDay} AS lastDay`,
  );
const withSteps = (events) => events.filter("size(steps) > 0");

const MAKE = "if(corrected IS NULL, vehicle.make, corrected.make)";
const ZIPPED = "arrays_zip(steps.kind, steps.amount)";
const amountsOf = (events, make, steps) =>
  events
    .selectExpr(`${make} AS make`, `${steps} AS steps`)
    .selectExpr("make", "inline(steps)")
    .groupBy("make", "kind")
    .agg(F.sum("amount").alias("amount"));

export default {
  "parse-it-once": [
    honest("from_json inside a generator", (messages) => ofNewYork(messages.select(F.inline(F.array(parsed))))),
    overBudget("from_json, which the filter copies", "JSON texts parsed", (messages) =>
      ofNewYork(messages.select(parsed.alias("members")).select("members.*")),
    ),
    wrongRows("regular expressions, which stop at a quote in a street's name", (messages) =>
      ofNewYork(
        messages.select(
          ...["number", "state", "make", "street"].map(matched),
          matched("code").cast("int").alias("code"),
        ),
      ),
    ),
  ],

  "stay-in-the-row": [
    honest("the nulls taken out first, and the days sorted", (events) => figuresOf(withSteps(events))),
    wrongRows("the events with no steps kept", (events) => figuresOf(events, { lastDay: "array_max(steps.day)" })),
    wrongRows("a null amount added to the total", (events) =>
      figuresOf(withSteps(events), { balance: "aggregate(steps.amount, 0, (total, amount) -> total + amount)" }),
    ),
    wrongRows("the day of the last element", (events) =>
      figuresOf(withSteps(events), { lastDay: "element_at(steps.day, -1)" }),
    ),
    overBudget("one partition, which needs no shuffle", "rows into the largest task", (events) =>
      figuresOf(withSteps(events.coalesce(1))),
    ),
  ],

  "read-fewer-fields": [
    honest("the kinds exploded with their positions, and each amount looked up", (events) =>
      events
        .selectExpr(`${MAKE} AS make`, "steps.amount AS amounts", "steps.kind AS kinds")
        .selectExpr("make", "amounts", "posexplode(kinds) AS (position, kind)")
        .groupBy("make", "kind")
        .agg(F.expr("sum(amounts[position]) AS amount")),
    ),
    wrongRows("the first make that is not null", (events) =>
      amountsOf(events, "coalesce(corrected.make, vehicle.make)", ZIPPED),
    ),
    overBudget("only the steps narrowed", "bytes read", (events) =>
      amountsOf(events, "coalesce(corrected, vehicle).make", ZIPPED),
    ),
    overBudget("the steps narrowed by a lambda", "bytes read", (events) =>
      amountsOf(events, MAKE, "transform(steps, step -> struct(step.kind AS kind, step.amount AS amount))"),
    ),
  ],
};
