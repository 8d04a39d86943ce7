import { randomUUID } from "node:crypto";
import { buildVector } from "../../columns/build.js";
import { BATCH_ROWS } from "../../columns/vector.js";
import type { Batches } from "../../operators/operator.js";
import { currentTask } from "../../operators/task-scope.js";
import type { JdbcRange, JdbcTable, Statement } from "../../plan/jdbc.js";
import type { Physical } from "../../plan/physical.js";
import type { Options } from "../../plan/query.js";
import { requireUniqueNames } from "../../values/types.js";
import type { ReadCounters } from "../format.js";
import { connect, withDatabase, type Database, type Reply } from "./connection.js";
import { jdbcOptions, quoted } from "./options.js";
import { rangesOf } from "./ranges.js";
import { selectFor } from "./select.js";
import { columnOf, postgresParser } from "./types.js";

/** Learns the columns as Spark does, from a query that has no rows. */
export async function openJdbcTable(given: Options): Promise<JdbcTable> {
  const options = jdbcOptions(given, "read");
  const { connection, label, relation, fetchSize, takesFilters } = options;
  const reply = await withDatabase(connection, ({ send }) => send(`SELECT * FROM ${relation} WHERE 1=0`));
  const fields = reply.fields.map(columnOf);
  requireUniqueNames(fields, label);
  return { connection, label, relation, fields, ranges: rangesOf(options, fields), fetchSize, takesFilters };
}

/** With no fetch size the whole result comes at once, as it does with PostgreSQL's JDBC driver. */
async function* fetched(
  { send }: Database,
  { text, values }: Statement,
  fetchSize: number,
): AsyncIterable<Reply["rows"]> {
  if (fetchSize === 0) return yield (await send(text, values)).rows;
  const cursor = quoted(randomUUID());
  await send("BEGIN");
  await send(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${text}`, values);
  for (let count = fetchSize; count === fetchSize;) {
    const { rows } = await send(`FETCH ${fetchSize} FROM ${cursor}`);
    count = rows.length;
    yield rows;
  }
  await send("COMMIT");
}

/** One connection and one query for each task. */
export async function* scanJdbc(
  scan: Physical<"JDBCScan">,
  range: JdbcRange | undefined,
  counters: ReadCounters,
): Batches {
  const statement = selectFor(scan, range);
  const parsers = scan.output.map(postgresParser);
  currentTask().statements.push(statement);
  const database = await connect(scan.table.connection);
  try {
    for await (const rows of fetched(database, statement, scan.table.fetchSize)) {
      counters.recordsRead += rows.length;
      for (const row of rows) for (const text of row) counters.bytesRead += text === null ? 0 : Buffer.byteLength(text);
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, rows.length - start);
        const columns = scan.output.map(({ type }, column) =>
          buildVector(type, length, (row) => parsers[column](rows[start + row][column])),
        );
        yield { length, columns };
      }
    }
  } finally {
    await database.close();
  }
}
