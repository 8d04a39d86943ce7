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

/** The time of one of an engine's queries over that of another, or undefined if it did not run both. */
function relativeTime(queries, engine, query, base) {
  const [time, baseTime] = [query, base].map((name) => queries[name]?.[engine]?.median);
  return time && baseTime && time / baseTime;
}

/** Lessons compare formats by time, so each must cost about as much more than CSV as it does on Spark. */
function formatTargets(queries) {
  return ["read", "write"].flatMap((verb) =>
    ["JSON", "Avro", "Parquet"].flatMap((format) => {
      const ours = relativeTime(queries, "Shufflebook", `${verb} ${format}`, `${verb} CSV`);
      const sparks = relativeTime(queries, "Spark", `${verb} ${format}`, `${verb} CSV`);
      if (!ours || !sparks) return [];
      const name = `To ${verb} ${format} takes ${ours.toFixed(2)} times CSV, and ${sparks.toFixed(2)} on Spark: the factor between`;
      return [atMost(name, Math.max(ours / sparks, sparks / ours), 2)];
    }),
  );
}

/** `limits` has the most times DuckDB's time that the geometric `mean`, and the `worst` query if given, may take. */
export function sqlTargets(title, queries, limits) {
  const duckdb = ratios(queries, "Shufflebook", "DuckDB");
  const spark = ratios(queries, "Spark", "Shufflebook");
  return [
    duckdb.length > 0 && atMost(`${title}: times DuckDB's time, geometric mean`, geometricMean(duckdb), limits.mean),
    duckdb.length > 0 &&
      limits.worst &&
      atMost(`${title}: times DuckDB's time, worst query`, Math.max(...duckdb), limits.worst),
    spark.length > 0 && atLeast(`${title}: times faster than Spark, worst query`, Math.min(...spark), 1),
    ...formatTargets(queries),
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
