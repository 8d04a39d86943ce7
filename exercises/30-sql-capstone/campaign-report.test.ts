import { atMost, changeEvery, collected, gradeExercise, groupsOf, type Limit } from "shufflebook/grader";

type Ticket = Readonly<Record<string, string | null>>;

/** Each data set's campaigns, by the month in which they ran. */
const CAMPAIGNS: Record<string, string>[] = [
  { 201503: "Clear corners", 201509: "School streets", 201609: "School streets" },
  { 201505: "Bike month", 201602: "Snow routes", 201611: "Dusk and dark" },
  { 201501: "Hydrants", 201604: "Bus lanes", 201607: "Beach roads" },
];
/** A campaign ends before its month does. */
const LAST_DAY = 24;
/** Nobody has paid a fine of this code. */
const UNPAID_CODE = "37";

const dateKeyOf = (date: string): number => Number(date.slice(6) + date.slice(0, 2) + date.slice(3, 5));

/** The ticket with the short names of the tables, and with columns that say which other tables it gives a row to. */
function described(ticket: Ticket, index: number, campaigns: Record<string, string>): Ticket {
  const dateKey = dateKeyOf(String(ticket["Issue Date"]));
  const code = ticket["Violation Code"];
  const officer = ticket["Issuer Code"];
  const isPaid = index % 4 === 0 && code !== UNPAID_CODE;
  return {
    summons: ticket["Summons Number"],
    date_key: String(dateKey),
    code,
    state: ticket["Registration State"],
    agency: ticket["Issuing Agency"],
    officer,
    campaign: dateKey % 100 <= LAST_DAY ? (campaigns[Math.floor(dateKey / 100)] ?? null) : null,
    voids_summons: index % 150 === 1 ? ticket["Summons Number"] : null,
    voids_officer: index % 150 === 2 && officer !== "0" ? officer : null,
    paid: isPaid ? String(35 + (index % 3) * 30) : null,
  };
}

const valuesOf = (tickets: readonly Ticket[], column: string): string[] =>
  tickets.flatMap((ticket) => ticket[column] ?? []);

function rowsExpanded(allowed: number): Limit {
  return {
    name: "rows out of Expand",
    allowed: Math.floor(allowed),
    measure: ({ jobs }) =>
      jobs
        .flatMap(({ stages }) => stages)
        .flatMap(({ operators }) => operators)
        .filter(({ name }) => name === "Expand")
        .reduce((total, { outputRows }) => total + outputRows, 0),
  };
}

gradeExercise<typeof import("./campaign-report.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  readsPart: true,
  hasScorecard: true,
  awkward: (tickets, { oneOf }) =>
    changeEvery(19, tickets, () => ({ "Registration State": null as never })).map(
      (ticket, index) => described(ticket, index, oneOf(...CAMPAIGNS)) as typeof ticket,
    ),
  async prepare({ spark, tickets, outputPath, oneOf }) {
    const monthKey = "int(date_key DIV 100) AS month_key";
    const campaignOfMonth = Object.entries(oneOf(...CAMPAIGNS)).map(([month, name]) => `WHEN ${month} THEN '${name}'`);
    const payments = tickets
      .filter("paid IS NOT NULL")
      .selectExpr("bigint(summons) AS id", "int(code) AS code", "int(paid) AS amount");
    const tables = {
      fines: tickets
        .selectExpr(
          "bigint(summons) AS summons",
          "int(date_key) AS date_key",
          "int(code) AS code",
          "state",
          "agency",
          "officer",
        )
        .selectExpr("*", monthKey),
      dates: spark
        .range(0, 731, 1, 1)
        .selectExpr("int(date_format(date_add('2015-01-01', int(id)), 'yyyyMMdd')) AS date_key")
        .selectExpr("*", monthKey)
        .selectExpr(
          "*",
          `if(date_key % 100 <= ${LAST_DAY}, CASE month_key ${campaignOfMonth.join(" ")} END, NULL) AS campaign`,
        ),
      voided: tickets
        .filter("voids_summons IS NOT NULL OR voids_officer IS NOT NULL")
        .selectExpr("bigint(voids_summons) AS summons", "voids_officer AS officer"),
      paid_online: payments.filter("id % 5 <> 0"),
      paid_by_post: payments.filter("id % 5 = 0"),
    };
    for (const [name, table] of Object.entries(tables)) {
      const { write } = table.coalesce(1);
      await (name === "fines" ? write.partitionBy("month_key") : write).parquet(`${outputPath}/${name}`);
      await spark.read.parquet(`${outputPath}/${name}`).createOrReplaceTempView(name);
    }
  },
  run: ({ query }, { spark }) => collected(spark.sql(query)),
  expected(tickets) {
    const voidedOfficers = new Set<string | null>(valuesOf(tickets, "voids_officer"));
    const counted = tickets.filter(
      ({ campaign, voids_summons, officer }) => campaign && !voids_summons && !voidedOfficers.has(officer),
    );
    const ticketsOfCode = groupsOf(tickets, ({ code }) => code);
    return [...groupsOf(counted, ({ code }) => code)].map(([code, fines]) => {
      const amounts = valuesOf(ticketsOfCode.get(code) ?? [], "paid").map(Number);
      return {
        code: Number(code),
        fines: fines.length,
        states: new Set(valuesOf(fines, "state")).size,
        agencies: new Set(valuesOf(fines, "agency")).size,
        payments: amounts.length,
        takings: amounts.length > 0 ? amounts.reduce((total, amount) => total + amount) : null,
      };
    });
  },
  budget: ({ tickets }) => [
    atMost.rowsInLargestScan(0.3 * tickets),
    atMost.recordsRead(0.45 * tickets + 1700),
    atMost.joinPairs(tickets),
    atMost.recordsShuffled(0.15 * tickets),
    rowsExpanded(0.15 * tickets),
  ],
});
