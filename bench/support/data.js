import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { generateTickets } from "../../dist/workbook/data/tickets.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const FOLDER = join(ROOT, ".shufflebook", "bench");

export const sqlText = (text) => `'${text.replaceAll("'", "''")}'`;

const filesIn = (folder) => ({
  csv: join(folder, "csv"),
  tickets: join(folder, "tickets.parquet"),
  payments: join(folder, "payments.parquet"),
  plateTypes: join(ROOT, "data", "plate_types.csv"),
});

/** DuckDB writes the Parquet files, so that they are not laid out to suit us. Multiplying by a prime scatters the keys. */
async function writeParquet({ csv, tickets, payments }, rows) {
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  await connection.run(`
    CREATE VIEW numbered AS SELECT "Summons Number"::BIGINT - 7000000000 AS n, *
    FROM read_csv(${sqlText(join(csv, "*.csv"))}, all_varchar = true);
    COPY (
      SELECT 7000000000 + n * 15485863 % ${rows} AS summons, 'R' || summons AS receipt, n * 7919 % 1000000 AS account,
        "Plate ID" AS plate, "Registration State" AS state, "Plate Type" AS type, "Vehicle Make" AS make,
        "Issue Date"[1:2]::INTEGER AS month, "Violation Code"::INTEGER AS code, "Street Name" AS street,
        (35 + n * 104729 % 40009 / 100)::DOUBLE AS fine
      FROM numbered
    ) TO ${sqlText(tickets)};
    COPY (
      SELECT 7000000000 + range * 32452843 % ${rows} AS summons, 'R' || summons AS receipt, (range % 200)::INTEGER AS paid
      FROM range(${rows})
    ) TO ${sqlText(payments)}`);
  connection.closeSync();
  database.closeSync();
}

/** The paths of the files with this many tickets, which are made once. */
export async function provideData(rows) {
  const folder = join(FOLDER, `${rows}-rows`);
  if (!existsSync(folder)) {
    console.error(`› Generating ${rows.toLocaleString("en-US")} tickets`);
    const draft = `${folder}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { recursive: true });
    await generateTickets({ directory: filesIn(draft).csv, rows, seed: 1 });
    await writeParquet(filesIn(draft), rows);
    renameSync(draft, folder);
  }
  return filesIn(folder);
}
