import { DuckDBInstance } from "@duckdb/node-api";
import { afterAll } from "vitest";

const exact = (value: unknown): unknown =>
  Array.isArray(value)
    ? value.map(exact)
    : typeof value === "bigint" && Number.isSafeInteger(Number(value))
      ? Number(value)
      : value;

/** An in-memory DuckDB for one test file. Its rows come as the engine's do, with a long as a number while that is exact. */
export async function testDuckDb() {
  const instance = await DuckDBInstance.create(":memory:", { threads: "1", autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  afterAll(() => {
    connection.closeSync();
    instance.closeSync();
  });
  return async (sql: string) => exact((await connection.runAndReadAll(sql)).getRowsJS()) as unknown[][];
}
