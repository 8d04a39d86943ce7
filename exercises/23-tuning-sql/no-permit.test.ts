import { atMost, changeEvery, collected, countsBy, gradeExercise, withSharedPlates } from "shufflebook/grader";

type Ticket = Readonly<Record<string, string>>;

const VEHICLES_WITH_PERMITS = 100;

/** Some vehicles from New Jersey have a permit, and each state has one for its governor. */
function permitsFor(tickets: readonly Ticket[]): string[][] {
  const fromNewJersey = tickets.filter(
    (ticket) => ticket["Registration State"] === "NJ" && ticket["Plate ID"] !== null,
  );
  const states = countsBy(tickets, "Registration State").map((row) => String(row["Registration State"]));
  return [
    ...fromNewJersey.slice(0, VEHICLES_WITH_PERMITS).map((ticket) => [ticket["Plate ID"], "NJ"]),
    ...states.map((state) => ["GOVERNOR", state]),
  ];
}

gradeExercise<typeof import("./no-permit.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  awkward: (tickets) => changeEvery(333, withSharedPlates(tickets, "NJ"), () => ({ "Plate ID": null as never })),
  async run({ query }, { spark, tickets, ticketRows }) {
    const named = tickets.select("Summons Number", "Plate ID", "Registration State").toDF("id", "plate", "state");
    await named.createOrReplaceTempView("tickets");
    await spark
      .createDataFrame(permitsFor(ticketRows), "plate STRING, state STRING")
      .createOrReplaceTempView("permits");
    return collected(spark.sql(query));
  },
  expected(tickets) {
    const permitted = new Set(permitsFor(tickets).map((permit) => permit.join()));
    return tickets
      .map((ticket) => ({
        id: ticket["Summons Number"],
        plate: ticket["Plate ID"],
        state: ticket["Registration State"],
      }))
      .filter(({ plate, state }) => plate !== null && !permitted.has([plate, state].join()));
  },
  budget: ({ tickets }) => [atMost.joinPairs(tickets)],
});
