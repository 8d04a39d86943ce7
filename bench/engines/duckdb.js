import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { sqlText } from "../support/data.js";

export async function start({ files, threads, output }) {
  const database = await DuckDBInstance.create(":memory:", { threads: String(threads) });
  const connection = await database.connect();
  const [tickets, payments] = [files.tickets, files.payments].map((path) => `read_parquet(${sqlText(path)})`);
  const csv = (path) => `read_csv(${sqlText(path)}, header = true, all_varchar = true)`;
  const totals = "count(*) AS n, sum(fine) AS fines";
  const paidByState = (key) =>
    `SELECT state, count(*) AS n, sum(paid) AS paid FROM ${tickets} JOIN ${payments} USING (${key}) GROUP BY 1`;

  return {
    queries: {
      "CSV scan and group": () =>
        `SELECT "Vehicle Make" AS make, count(*) AS n FROM ${csv(join(files.csv, "*.csv"))} GROUP BY 1`,
      "Parquet scan with a filter": () => `SELECT ${totals} FROM ${tickets} WHERE state = 'NJ' AND code < 40`,
      "cached group, few keys": () => `SELECT state, ${totals} FROM cached GROUP BY 1`,
      "cached group, a million keys": () => `SELECT account, ${totals} FROM cached GROUP BY 1`,
      "broadcast join": () =>
        `SELECT Description, ${totals} FROM ${tickets} JOIN ${csv(files.plateTypes)} ON type = "Plate Type" GROUP BY 1`,
      "big join on a long": () => paidByState("summons"),
      "big join on a string": () => paidByState("receipt"),
      sort: () => `SELECT summons, plate, fine FROM ${tickets} ORDER BY summons`,
      "top-N": () => `SELECT summons, plate, fine FROM ${tickets} ORDER BY fine DESC, summons LIMIT 100`,
      window: () => `SELECT summons, row_number() OVER (PARTITION BY plate ORDER BY summons) AS nth FROM ${tickets}`,
      "partitioned Parquet write": () =>
        connection.run(
          `COPY (FROM ${tickets}) TO ${sqlText(output)} (FORMAT parquet, PARTITION_BY (month), OVERWRITE)`,
        ),
    },
    cache: (columns) => connection.run(`CREATE TABLE cached AS SELECT ${columns} FROM ${tickets}`),
    // It runs the whole query and keeps no rows, as Spark's noop format does.
    discard: (sql) => connection.run(`EXPLAIN ANALYZE ${sql}`),
    async columns(sql, names) {
      const all = (await connection.runAndReadAll(sql)).getColumnsObject();
      return names.map((name) => all[name]);
    },
  };
}
