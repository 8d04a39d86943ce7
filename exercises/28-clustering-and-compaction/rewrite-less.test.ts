import { atMost, gradeExercise } from "shufflebook/grader";

const MONTHS_OF_SUCCESS = [
  [3, 8],
  [1, 12],
  [5, 6],
];
const TICKETS_PER_APPEAL = 150;
const NEW_AMOUNT = 0;

gradeExercise<typeof import("./rewrite-less.js")>(import.meta.url, {
  readsPart: true,
  awkward: (tickets, { oneOf }) =>
    tickets.map((ticket, index) => {
      const month = Number(ticket["Issue Date"].slice(0, 2));
      const outcome = oneOf(...MONTHS_OF_SUCCESS).includes(month) ? "won" : "lost";
      return {
        summons: ticket["Summons Number"],
        amount: String(35 + Number(ticket["Violation Code"])),
        month: String(month),
        appeal: index % TICKETS_PER_APPEAL === 0 ? outcome : "none",
      };
    }),
  async prepare({ tickets, outputPath }) {
    const table = tickets.selectExpr("summons", "int(amount) AS amount", "int(month) AS month");
    await table.coalesce(1).write.partitionBy("month").parquet(outputPath);
  },
  run({ applyAppeals }, { spark, outputPath, ticketRows }) {
    const rows = ticketRows
      .filter(({ appeal }) => appeal !== "none")
      .map(({ summons, appeal }) => [summons, appeal === "won" ? NEW_AMOUNT : null]);
    return applyAppeals(spark, outputPath, spark.createDataFrame(rows, "summons STRING, new_amount INT"));
  },
  answer: ({ spark, outputPath }) => spark.read.parquet(outputPath).collect(),
  expected: (fines) =>
    fines.map(({ summons, amount, month, appeal }) => ({
      summons,
      amount: appeal === "won" ? NEW_AMOUNT : Number(amount),
      month: Number(month),
    })),
  budget: () => [atMost.filesWritten(2)],
});
