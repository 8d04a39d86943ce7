import { atMost, countsBy, gradeExercise, namesIn } from "shufflebook/grader";

const pathsBeside = (report: string) => ({ report, tickets: `${report}-tickets`, plateTypes: `${report}-plate-types` });

let figures: object;

gradeExercise<typeof import("./capstone.js")>(import.meta.url, {
  settings: { "spark.sql.autoBroadcastJoinThreshold": -1 },
  readsPart: true,
  hasScorecard: true,
  async prepare({ tickets, plateTypes, outputPath }) {
    const paths = pathsBeside(outputPath);
    const columns = [
      "`Plate Type`",
      "coalesce(`Violation County`, 'camera') county",
      "int(right(`Issue Date`, 4)) year",
    ];
    await tickets.selectExpr(columns).repartition(4).write.partitionBy("year").parquet(paths.tickets);
    await plateTypes.write.csv(paths.plateTypes, { header: true });
  },
  async run({ nightlyReport }, { spark, outputPath }) {
    figures = await nightlyReport(spark, pathsBeside(outputPath));
  },
  async answer({ spark, outputPath }) {
    if (!namesIn(outputPath).includes("county=camera")) throw new Error("The report needs a folder for each county.");
    return [{ ...figures }, ...(await spark.read.parquet(outputPath).collect())];
  },
  expected(tickets, plateTypes) {
    const names = new Map(plateTypes.map((type) => [type["Plate Type"], type.Description]));
    const named = tickets
      .filter((ticket) => ticket["Issue Date"].endsWith("2016") && names.has(ticket["Plate Type"]))
      .map((ticket) => ({
        county: ticket["Violation County"] ?? "camera",
        Description: names.get(ticket["Plate Type"]),
      }));
    const report = countsBy(named, "county", "Description");
    const busiest = Math.max(...report.map(({ count }) => count));
    return [{ tickets: named.length, lines: report.length, busiest }, ...report];
  },
  budget: ({ tickets }) => [
    atMost.rowsInLargestScan(0.6 * tickets),
    atMost.recordsRead(1.1 * tickets),
    atMost.recordsShuffled(tickets / 3),
    atMost.rowsInLargestTask(0.4 * tickets),
    atMost.filesInAFolder(1),
  ],
});
