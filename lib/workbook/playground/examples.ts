// The code that the playground starts with.

export type Language = "sql" | "typescript";

/** How many rows of a SQL query are shown. */
export const ROWS_SHOWN = 100;

export interface Example {
  /** A part of the key under which a reader's changes are stored, so it must not change. */
  readonly id: string;
  readonly title: string;
  readonly language: Language;
  readonly code: string;
}

/** What TypeScript in the playground can count on, as if an earlier cell had run. */
export const PRELUDE = `import { SparkSession, F, Window } from "shufflebook";
const spark = SparkSession.builder().getOrCreate();`;

/** What a reader's own draft starts as. */
export const FIRST_DRAFTS: Readonly<Record<Language, string>> = {
  sql: `SELECT state, count(*) AS total
FROM tickets
GROUP BY state
ORDER BY total DESC
LIMIT 10`,
  typescript: `const tickets = spark.table("tickets");

const byState = tickets.groupBy("state").agg(F.count("*").alias("total"));
await byState.orderBy(F.desc("total")).show(10);`,
};

export const EXAMPLES: readonly Example[] = [
  {
    id: "broadcast",
    title: "A join, with and without a shuffle",
    language: "sql",
    code: `-- The hint forces a shuffle of both sides. Run it, and look at the job and the advice.
-- Then delete the hint, and the small table is broadcast.
SELECT /*+ MERGE(p) */ p.description, count(*) AS total
FROM tickets t
JOIN plate_types p ON t.plate_type = p.plate_type
GROUP BY p.description
ORDER BY total DESC
LIMIT 10`,
  },
  {
    id: "star",
    title: "A star join that skips folders",
    language: "sql",
    code: `-- The filter is on the calendar, yet the plan's scan of the fines reads only three months.
SELECT v.category, sum(f.amount) AS fined
FROM fact_fines f
JOIN dim_dates d ON f.month_key = d.month_key AND f.date_key = d.date_key
JOIN dim_violations v ON f.violation_key = v.violation_key
WHERE d.year = 2016 AND d.quarter = 1
GROUP BY v.category
ORDER BY fined DESC`,
  },
  {
    id: "window",
    title: "The top three of each group",
    language: "sql",
    code: `-- How many shuffles does this take? Guess, and then look at the plan.
WITH counts AS (
  SELECT county, make, count(*) AS total
  FROM tickets
  WHERE county IN ('NY', 'K', 'Q') AND make IS NOT NULL
  GROUP BY county, make
), ranked AS (
  SELECT *, rank() OVER (PARTITION BY county ORDER BY total DESC) AS place
  FROM counts
)
SELECT * FROM ranked WHERE place <= 3 ORDER BY county, place`,
  },
  {
    id: "nested",
    title: "Structs and arrays",
    language: "sql",
    code: `-- explode makes a row of each step in a ticket's history.
SELECT device.kind AS device, step.kind AS step, count(*) AS total
FROM ticket_events
LATERAL VIEW explode(steps) AS step
GROUP BY ALL
ORDER BY device, total DESC`,
  },
  {
    id: "skew",
    title: "See a skewed key",
    language: "typescript",
    code: `import { showPartitionSizes } from "shufflebook";

// Most cars are from New York, so one partition gets most rows. Try "plate" as the key.
const tickets = spark.table("tickets").select("state", "plate");
const sizes = await showPartitionSizes(tickets.repartition(8, "state"));`,
  },
  {
    id: "compare",
    title: "Time two ways to join",
    language: "typescript",
    code: `import { compare } from "shufflebook";

const tickets = spark.table("tickets");
const types = spark.table("plate_types");
const countBy = (lookup: typeof types) => tickets.join(lookup, "plate_type").groupBy("description").count();

await compare({
  "sort-merge": () => countBy(types.hint("merge")).collect(),
  broadcast: () => countBy(F.broadcast(types)).collect(),
});`,
  },
  {
    id: "words",
    title: "Count words with an RDD",
    language: "typescript",
    code: `// reduceByKey adds up within each partition before the shuffle. The job shows how few rows move.
const counts = spark.sparkContext
  .textFile("data/plate_types.csv", 4)
  .flatMap((line) => line.toLowerCase().split(/\\W+/).filter(Boolean))
  .map((word): [string, number] => [word, 1])
  .reduceByKey((a, b) => a + b);

const all = await counts.collect();
all.sort((a, b) => b[1] - a[1]).slice(0, 5);`,
  },
];
