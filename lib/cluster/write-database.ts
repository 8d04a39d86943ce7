import { jdbcOptions } from "../sources/jdbc/options.js";
import type { LogicalPlan } from "../plan/logical.js";
import type { JdbcDestination } from "../plan/query.js";
import { nodesOf } from "../plan/tree.js";
import { writeJdbc } from "../sources/jdbc/write.js";
import type { Analyzed } from "./analyzed.js";
import type { QueryRunner } from "./query-runner.js";

/**
 * Whether a task must read all of its rows before it inserts any. The embedded database runs one transaction at a time.
 * An insert would wait for a cursor that is still open, and under a coalesce a task's next read would wait for its own
 * insert.
 */
function mustReadFirst(plan: LogicalPlan, database: string): boolean {
  const steps = nodesOf(plan);
  const isCoalesced = steps.some((node) => node.kind === "Repartition" && !node.shuffle);
  return steps.some(
    (node) =>
      node.kind === "JDBCRelation" &&
      node.table.connection.place === database &&
      (node.table.fetchSize > 0 || isCoalesced),
  );
}

/** Writes to a database, over one connection for each task. As in Spark, `numPartitions` caps them by a coalesce. */
export async function writeDatabase(
  { query, fields }: Analyzed,
  destination: JdbcDestination,
  runner: QueryRunner,
): Promise<void> {
  const { connection, relation, numPartitions: count } = jdbcOptions(destination.options, "write");
  const rows = await runner.analyze(
    count ? { kind: "repartition", count, shuffle: false, child: query, id: -1 } : query,
  );
  const readsFirst = mustReadFirst(rows.plan, connection.place);
  await writeJdbc(destination, fields, (target) =>
    runner.run("save", rows, "output", { kind: "insert", target, readsFirst }),
  );
  runner.cache.refreshDatabaseTable(connection.place, relation);
}
