import { DuckDBInstance } from "@duckdb/node-api";
import { sqlText } from "../support/data.js";
import { SAMPLE_QUERY } from "../support/everyday-queries.js";
import { SAMPLE_COLUMNS } from "../support/orders.js";

/** Spark's names for functions that DuckDB spells in another way. */
const MACROS = `
  SET lambda_syntax = 'ENABLE_SINGLE_ARROW';
  CREATE MACRO datediff(later, earlier) AS later - earlier;
  CREATE MACRO explode(list) AS unnest(list);
  CREATE MACRO size(list) AS len(list)`;

const typedColumns = `{${Object.entries(SAMPLE_COLUMNS).map(([name, type]) => `${name}: ${sqlText(type)}`)}}`;

function reader(form, path) {
  if (form === "parquet") return `read_parquet(${sqlText(path)})`;
  if (form === "json") return `read_json(${sqlText(path)}, format = 'newline_delimited', columns = ${typedColumns})`;
  return `read_csv(${sqlText(path)}, header = true, auto_detect = false, columns = ${typedColumns})`;
}

export async function start({ files, threads, output }, { sql, duckdb, reads, writes }) {
  const database = await DuckDBInstance.create(":memory:", { threads: String(threads) });
  const connection = await database.connect();
  const createView = (name, form, path) =>
    connection.run(`CREATE OR REPLACE VIEW ${name} AS FROM ${reader(form, path)}`);
  await connection.run(MACROS);
  for (const [name, path] of Object.entries(files.tables)) await createView(name, "parquet", path);
  await createView("sample", reads ?? "parquet", files.samples[reads ?? "parquet"]);

  return {
    // Like Spark, each thread writes a file of its own, and the rows' order is not kept.
    write: () => connection.run(`COPY sample TO ${sqlText(output)} (FORMAT ${writes}, PER_THREAD_OUTPUT, OVERWRITE)`),
    query: () => duckdb ?? sql,
    async readBack() {
      await createView("sample", writes, `${output}/*`);
      return SAMPLE_QUERY;
    },
    discard: (text) => connection.run(`EXPLAIN ANALYZE ${text}`),
    columns: async (text) => (await connection.runAndReadAll(text)).getColumns(),
  };
}
