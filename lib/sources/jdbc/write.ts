import { randomBytes } from "#platform";
import { toValues } from "../../columns/vector.js";
import type { Batches } from "../../operators/operator.js";
import { currentTask } from "../../operators/task-scope.js";
import type { JdbcTarget, WrittenColumn } from "../../plan/jdbc.js";
import type { JdbcDestination } from "../../plan/query.js";
import { SparkError } from "../../values/errors.js";
import { requireUniqueNames, type Field } from "../../values/types.js";
import { connect, type Database } from "./connection.js";
import { findColumn, quoted } from "./names.js";
import { jdbcOptions, type JdbcOptions } from "./options.js";
import { refuse } from "./refuse.js";
import { findTarget, matchColumns, requireWholeNames, type TargetTable } from "./target-table.js";
import { begin, withTransaction } from "./transaction.js";
import { postgresFormatter, postgresType } from "./types.js";

const columnList = (fields: readonly Field[]): string => fields.map(({ name }) => quoted(name)).join(", ");

/** `source` has the same columns as `fields`, in their order. */
function insertSql(relation: string, fields: readonly WrittenColumn[], source: string): string {
  const insert = `INSERT INTO ${relation} (${columnList(fields)})`;
  if (!fields.some(({ castTo }) => castTo)) return `${insert} SELECT * FROM ${source}`;
  const values = fields.map(({ name, castTo }) => (castTo ? `${quoted(name)}::${castTo}` : quoted(name)));
  return `${insert} SELECT ${values.join(", ")} FROM ${source} AS source (${columnList(fields)})`;
}

/** A task's rows go in one transaction, so that another attempt finds none of them. */
export async function insertRows(
  batches: Batches,
  { connection, relation, fields, batchSize, isolationLevel }: JdbcTarget,
  counters: { recordsWritten: number },
): Promise<undefined> {
  const arrays = fields.map((field, index) => `$${index + 1}::${postgresType(field)}[]`);
  const text = insertSql(relation, fields, `unnest(${arrays.join(", ")})`);
  let database: Database | undefined;
  try {
    for await (const { length, columns } of batches) {
      if (!database) {
        currentTask().statements.push({ text, values: [] });
        database = await connect(connection);
        await begin(database, connection, isolationLevel);
      }
      const texts = columns.map((column) => toValues(column).map(postgresFormatter(column.type)));
      for (let start = 0; start < length; start += batchSize)
        await database.send(
          text,
          texts.map((column) => column.slice(start, start + batchSize)),
        );
      counters.recordsWritten += length;
    }
    await database?.send("COMMIT");
  } finally {
    await database?.close();
  }
}

/**
 * Where the tasks put their rows, and for a staging table, the statements that then put those in the target's place.
 */
interface WritePlan {
  readonly relation: string;
  readonly fields: readonly WrittenColumn[];
  readonly replacement?: readonly string[];
}

/** A staging table goes in the target's own schema, so that a rename can put it in the target's place. */
const stagingNameFor = ({ schema }: TargetTable): string =>
  `${quoted(schema)}.shufflebook_staging_${randomBytes(8).toString("hex")}`;

function createSql(relation: string, fields: readonly Field[], declared: JdbcOptions["columnTypes"] = []): string {
  const unknown = declared.find(({ name }) => !findColumn(fields, name));
  if (unknown)
    refuse(`The JDBC option createTableColumnTypes names \`${unknown.name}\`, which is not in ${columnList(fields)}.`);
  const definitions = fields.map(
    (field) => `${quoted(field.name)} ${findColumn(declared, field.name)?.sqlType ?? postgresType(field)}`,
  );
  return `CREATE TABLE ${relation} (${definitions.join(", ")})`;
}

async function stageNewTable(
  database: Database,
  target: TargetTable,
  given: readonly Field[],
  { columnTypes, tableOptions, tableComment, castsStrings }: JdbcOptions,
): Promise<WritePlan> {
  const staging = stagingNameFor(target);
  await requireWholeNames(
    database,
    given.map(({ name }) => name),
  );
  await database.send(`${createSql(staging, given, columnTypes)} ${tableOptions}`);
  if (tableComment) {
    // COMMENT takes no bound values, so the server is asked to quote the text.
    const { rows } = await database.send("SELECT quote_literal($1::text)", [tableComment]);
    await database.send(`COMMENT ON TABLE ${staging} IS ${rows[0][0]}`);
  }
  return {
    relation: staging,
    fields: await matchColumns(database, staging, given, castsStrings),
    replacement: [
      ...(target.exists ? [`DROP TABLE ${target.relation}`] : []),
      `ALTER TABLE ${staging} RENAME TO ${quoted(target.name)}`,
    ],
  };
}

async function stageNewRows(
  database: Database,
  target: TargetTable,
  given: readonly Field[],
  { castsStrings, truncateCascades }: JdbcOptions,
): Promise<WritePlan> {
  const staging = stagingNameFor(target);
  const columns = await matchColumns(database, target.relation, given, castsStrings);
  await database.send(createSql(staging, columns));
  // ONLY spares the tables that inherit from the target, as in Spark. A partitioned table has no rows but its
  // partitions'.
  const only = target.isPartitioned ? "" : "ONLY ";
  return {
    relation: staging,
    fields: columns.map((column) => ({ ...column, castTo: undefined })),
    replacement: [
      `TRUNCATE ${only}${target.relation}${truncateCascades ? " CASCADE" : ""}`,
      insertSql(target.relation, columns, staging),
      `DROP TABLE ${staging}`,
    ],
  };
}

/**
 * Decides by the save mode where the rows go, and creates a staging table if one is needed. Gives undefined if nothing
 * is to be written.
 */
async function planWrite(
  database: Database,
  mode: JdbcDestination["mode"],
  given: readonly Field[],
  options: JdbcOptions,
): Promise<WritePlan | undefined> {
  const target = await findTarget(database, options);
  const { relation, exists } = target;
  if (exists && mode === "ignore") return undefined;
  if (exists && mode === "errorifexists")
    throw new SparkError(
      "TABLE_OR_VIEW_ALREADY_EXISTS",
      `The table ${relation} already exists. To replace it, use mode("overwrite").`,
    );
  if (options.connection.isReadOnly)
    refuse(`Cannot write to ${relation}: the connection is read-only, by its parameter readOnly or options.`);
  if (exists && mode === "append")
    return { relation, fields: await matchColumns(database, relation, given, options.castsStrings) };
  if (exists && options.truncates) return stageNewRows(database, target, given, options);
  return stageNewTable(database, target, given, options);
}

/**
 * An append goes straight in. Any other write fills a table of its own, which takes the name once every task has
 * succeeded.
 */
export async function writeJdbc(
  destination: JdbcDestination,
  given: readonly Field[],
  run: (target: JdbcTarget) => Promise<unknown>,
): Promise<void> {
  const options = jdbcOptions(destination.options, "write");
  const { connection, batchSize, isolationLevel } = options;
  requireUniqueNames(given, `the rows for ${options.relation}`);
  if (given.length === 0)
    throw new SparkError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "A table needs at least one column.");
  const plan = await withTransaction(connection, (database) => planWrite(database, destination.mode, given, options));
  if (!plan) return;
  const { relation, fields, replacement } = plan;
  const insertAll = (): Promise<unknown> => run({ connection, relation, fields, batchSize, isolationLevel });
  if (!replacement) {
    await insertAll();
    return;
  }
  try {
    await insertAll();
    await withTransaction(connection, async ({ send }) => {
      for (const statement of replacement) await send(statement);
    });
  } catch (error) {
    // A failure to clean up must not hide the one that led to it.
    await withTransaction(connection, ({ send }) => send(`DROP TABLE IF EXISTS ${relation}`)).catch(() => undefined);
    throw error;
  }
}
