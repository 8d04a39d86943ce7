const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const atMost = (name, measured, limit) => ({
  name,
  measured,
  target: `at most ${limit}`,
  met: measured <= limit,
});
export const atLeast = (name, measured, limit) => ({
  name,
  measured,
  target: `at least ${limit}`,
  met: measured >= limit,
});

/** For each query that both ran, the time of `engine` over that of `other`. */
const ratios = (queries, engine, other) =>
  Object.values(queries).flatMap((by) => (by[engine] && by[other] ? by[engine].median / by[other].median : []));

function againstOthers(rows, queries) {
  const at = `${rows.toLocaleString("en-US")} rows`;
  const duckdb = ratios(queries, "Shufflebook", "DuckDB");
  const csv = ratios([queries["CSV scan and group"] ?? {}], "Shufflebook", "DuckDB");
  const [arquero, spark] = ["Arquero", "Spark"].map((other) => ratios(queries, other, "Shufflebook"));
  return [
    duckdb.length > 0 && atMost(`${at}: times DuckDB's time, geometric mean`, geometricMean(duckdb), 1.5),
    duckdb.length > 0 && atMost(`${at}: times DuckDB's time, worst query`, Math.max(...duckdb), 4),
    csv.length > 0 && atMost(`${at}: times DuckDB's time, CSV scan and group`, csv[0], 1.25),
    arquero.length > 0 && atLeast(`${at}: times faster than Arquero, geometric mean`, geometricMean(arquero), 5),
    spark.length > 0 && atLeast(`${at}: times faster than Spark, worst query`, Math.min(...spark), 1),
  ].filter(Boolean);
}

/** `sizes` has the results by number of rows, query and engine. */
export function speedTargets(sizes) {
  return Object.entries(sizes).flatMap(([rows, queries]) => {
    const smaller = sizes[rows / 10] ?? {};
    const growth = Object.keys(smaller).flatMap((query) =>
      queries[query].Shufflebook ? queries[query].Shufflebook.median / smaller[query].Shufflebook.median : [],
    );
    return [
      ...againstOthers(Number(rows), queries),
      ...(growth.length > 0 ? [atMost("Ten times the rows: times as long, worst query", Math.max(...growth), 12)] : []),
    ];
  });
}
