import { atMost, collected, gradeExercise } from "shufflebook/grader";

const FIRST_NUMBER = 7_000_000_000;
const ROWS_IN_GROUP = 250;
const TABLES = { paid: "bigint(id) % 4 <> 0", unpaid: "bigint(id) % 4 = 0" };

/** The run lies elsewhere in each data set, so no constant can stand in for the parameters. */
function runAmong(ticketCount: number) {
  const low = FIRST_NUMBER + Math.floor(ticketCount / 3);
  return { low, high: low + 200 };
}

gradeExercise<typeof import("./a-run-of-numbers.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  readsPart: true,
  async prepare({ spark, tickets, outputPath }) {
    const named = tickets.select("Summons Number", "Registration State").toDF("id", "state");
    for (const [name, test] of Object.entries(TABLES)) {
      const path = `${outputPath}-${name}`;
      const inOrder = named.filter(test).coalesce(1).sortWithinPartitions("id");
      await inOrder.write.option("parquet.block.row.count.limit", ROWS_IN_GROUP).parquet(path);
      await spark.read.parquet(path).createOrReplaceTempView(name);
    }
  },
  run: ({ query }, { spark, ticketRows }) => collected(spark.sql(query, runAmong(ticketRows.length))),
  expected(tickets) {
    const { low, high } = runAmong(tickets.length);
    return tickets
      .map((ticket) => ({ id: ticket["Summons Number"], state: ticket["Registration State"] }))
      .filter(({ id }) => Number(id) >= low && Number(id) <= high);
  },
  budget: ({ tickets }) => [atMost.shuffles(0), atMost.recordsRead(tickets / 5)],
});
