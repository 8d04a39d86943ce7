import { atMost, collected, gradeExercise } from "shufflebook/grader";

/** Each data set's days of snow. On the first of them the city closed, and no ticket was written. */
const SNOW_DAYS = [
  [20150127, 20150128, 20160205, 20160208],
  [20160123, 20160125, 20150305, 20150306],
  [20150202, 20150203, 20161215, 20161219],
];

const keyOf = (date: string): number => Number(date.slice(6) + date.slice(0, 2) + date.slice(3, 5));

gradeExercise<typeof import("./keep-the-quiet-days.js")>(import.meta.url, {
  readsPart: true,
  awkward(tickets, { oneOf }) {
    const snowDays = oneOf(...SNOW_DAYS);
    return tickets
      .map((ticket) => ({ ticket, key: keyOf(ticket["Issue Date"]) }))
      .filter(({ key }) => key !== snowDays[0])
      .map(({ ticket, key }) => ({ ...ticket, date_key: String(key), snow_days: snowDays.join(" ") }));
  },
  async prepare({ spark, tickets, outputPath, oneOf }) {
    const monthKey = "int(date_key DIV 100) AS month_key";
    const fines = tickets
      .selectExpr("`Summons Number` AS summons", "int(date_key) AS date_key")
      .selectExpr("*", monthKey);
    await fines.coalesce(1).write.partitionBy("month_key").parquet(`${outputPath}/fines`);
    const dates = spark
      .range(0, 731, 1, 1)
      .selectExpr("int(date_format(date_add('2015-01-01', int(id)), 'yyyyMMdd')) AS date_key")
      .selectExpr("*", monthKey, `if(date_key IN (${oneOf(...SNOW_DAYS).join()}), 'snow', 'dry') AS weather`);
    await dates.write.parquet(`${outputPath}/dates`);
  },
  run: ({ finesOnSnowDays }, { spark, outputPath }) =>
    collected(finesOnSnowDays(spark.read.parquet(`${outputPath}/fines`), spark.read.parquet(`${outputPath}/dates`))),
  expected: (tickets) =>
    tickets[0].snow_days.split(" ").map((day) => ({
      date_key: Number(day),
      fines: tickets.filter(({ date_key }) => date_key === day).length,
    })),
  budget: () => [atMost.filesRead(4)],
});
