import { atMost, collected, countsBy, gradeExercise } from "shufflebook/grader";

const PARADES = [
  ["03/17/2015", "10/12/2015", "06/07/2016", "06/08/2016"],
  ["01/06/2015", "01/07/2015", "04/12/2016", "11/24/2016"],
  ["05/25/2015", "09/08/2015", "09/09/2015", "02/09/2016"],
];

const DATE_KEY = "int(date_format(to_date(`Issue Date`, 'MM/dd/yyyy'), 'yyyyMMdd')) AS date_key";
const MONTH_KEY = "int(date_key DIV 100) AS month_key";

gradeExercise<typeof import("./prune-the-months.js")>(import.meta.url, {
  readsPart: true,
  awkward(tickets, { oneOf }) {
    const parades = oneOf(...PARADES);
    const eventOn = (date: string): string => (date.startsWith("07/04") ? "fireworks" : "none");
    return tickets.map((ticket) => {
      const date = ticket["Issue Date"];
      return { ...ticket, event: parades.includes(date) ? "parade" : eventOn(date) };
    });
  },
  async prepare({ tickets, outputPath }) {
    const keyed = tickets.selectExpr(DATE_KEY, MONTH_KEY, "`Vehicle Make` AS make", "event").coalesce(1);
    await keyed.drop("event").write.partitionBy("month_key").parquet(`${outputPath}/fines`);
    await keyed.drop("make").distinct().write.parquet(`${outputPath}/dates`);
  },
  run: ({ finesOnParadeDays }, { spark, outputPath }) =>
    collected(finesOnParadeDays(spark.read.parquet(`${outputPath}/fines`), spark.read.parquet(`${outputPath}/dates`))),
  expected(tickets) {
    const onParadeDays = tickets.filter(({ event }) => event === "parade");
    return countsBy(
      onParadeDays.map((ticket) => ({ make: ticket["Vehicle Make"] })),
      "make",
    );
  },
  budget: () => [atMost.filesRead(5)],
});
