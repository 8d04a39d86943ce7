import { atMost, changeEvery, collected, gradeExercise, groupsOf } from "shufflebook/grader";

/** The makes and agencies of a few tickets: a make with no camera ticket, one with only those, and none at all. */
const RARE = [
  { "Vehicle Make": "EDSEL", "Issuing Agency": "P" },
  { "Vehicle Make": "DELOR", "Issuing Agency": "V" },
  { "Vehicle Make": null as never, "Issuing Agency": "V" },
];

gradeExercise<typeof import("./three-uses-one-pass.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  awkward: (tickets) => changeEvery(500, tickets, (ticket) => RARE[Number(ticket["Summons Number"]) % RARE.length]),
  async run({ query }, { spark, tickets }) {
    const named = tickets.selectExpr("`Vehicle Make` make", "`Issuing Agency` agency", "int(`Violation Code`) code");
    await named.createOrReplaceTempView("tickets");
    return collected(spark.sql(query));
  },
  expected: (tickets) =>
    [...groupsOf(tickets, (ticket) => ticket["Vehicle Make"])]
      .map(([make, own]) => {
        const countBy = (agency: string) => own.filter((ticket) => ticket["Issuing Agency"] === agency).length;
        const codes = own.map((ticket) => Number(ticket["Violation Code"]));
        return { make, by_camera: countBy("V"), by_police: countBy("P") || null, highest_code: Math.max(...codes) };
      })
      .filter((row) => row.make !== null && row.by_camera > 0),
  budget: ({ tickets }) => [atMost.recordsRead(tickets)],
});
