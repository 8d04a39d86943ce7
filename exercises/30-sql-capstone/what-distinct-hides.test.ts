import { atMost, changeEvery, collected, countsBy, gradeExercise } from "shufflebook/grader";

/** One ticket in this many led to a complaint, so a busy street has many and a quiet one has none. */
const TICKETS_PER_COMPLAINT = 10;

gradeExercise<typeof import("./what-distinct-hides.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  // A fine with no state still counts if its code does.
  awkward: (tickets) => changeEvery(23, tickets, () => ({ "Registration State": null as never })),
  async prepare({ spark, tickets, outputPath }) {
    const fines = tickets.selectExpr(
      "bigint(`Summons Number`) AS summons",
      "`Street Name` AS street",
      "`Registration State` AS state",
      "int(`Violation Code`) AS code",
    );
    const complaints = fines
      .filter(`summons % ${TICKETS_PER_COMPLAINT} = 0`)
      .selectExpr("summons AS id", "street", "if(code % 2 = 0, 'blocked', 'noise') AS kind");
    for (const [name, table] of Object.entries({ fines, complaints })) {
      await table.write.parquet(`${outputPath}/${name}`);
      await spark.read.parquet(`${outputPath}/${name}`).createOrReplaceTempView(name);
    }
  },
  run: ({ query }, { spark }) => collected(spark.sql(query)),
  expected(tickets) {
    const complaints = tickets.filter((ticket) => Number(ticket["Summons Number"]) % TICKETS_PER_COMPLAINT === 0);
    const streets = new Set(complaints.map((ticket) => ticket["Street Name"]));
    const serious = tickets.filter((ticket) => {
      const isFromElsewhere = (ticket["Registration State"] ?? "NY") !== "NY";
      return isFromElsewhere || ["40", "46"].includes(ticket["Violation Code"]);
    });
    return countsBy(serious, "Street Name")
      .map((row) => ({ street: row["Street Name"], fines: row.count }))
      .filter(({ street }) => street !== null && streets.has(street as string));
  },
  budget: ({ tickets }) => [atMost.recordsRead(1.2 * tickets), atMost.joinPairs(tickets)],
});
