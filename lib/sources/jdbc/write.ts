import { randomBytes } from "node:crypto";
import { toValues } from "../../columns/vector.js";
import type { Batches } from "../../operators/operator.js";
import { currentTask } from "../../operators/task-scope.js";
import type { JdbcTarget } from "../../plan/jdbc.js";
import type { JdbcDestination } from "../../plan/query.js";
import { SparkError } from "../../values/errors.js";
import { requireUniqueNames, sameName, type Field } from "../../values/types.js";
import { connect, withDatabase, type Database } from "./connection.js";
import { jdbcOptions, quoted } from "./options.js";
import { postgresType, toPostgres } from "./types.js";

const columnList = (fields: readonly Field[]): string => fields.map(({ name }) => quoted(name)).join(", ");

/** A task's rows go in one transaction, so that another attempt finds none of them. */
export async function insertRows(
  batches: Batches,
  { connection, relation, fields, batchSize }: JdbcTarget,
  counters: { recordsWritten: number },
): Promise<undefined> {
  const arrays = fields.map((field, index) => `$${index + 1}::${postgresType(field)}[]`);
  const text = `INSERT INTO ${relation} (${columnList(fields)}) SELECT * FROM unnest(${arrays.join(", ")})`;
  let database: Database | undefined;
  try {
    for await (const { length, columns } of batches) {
      if (!database) {
        currentTask().statements.push({ text, values: [] });
        await (database = await connect(connection)).send("BEGIN");
      }
      const texts = columns.map((column) => toValues(column).map((value) => toPostgres(value, column.type)));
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

async function underTablesNames({ send }: Database, relation: string, fields: readonly Field[]): Promise<Field[]> {
  const names = (await send(`SELECT * FROM ${relation} WHERE 1=0`)).fields.map(({ name }) => name);
  return fields.map((field) => {
    const name = names.find((own) => own === field.name) ?? names.find((own) => sameName(own, field.name));
    if (name !== undefined) return { ...field, name };
    throw new SparkError(
      "COLUMN_NOT_DEFINED_IN_TABLE",
      `The table ${relation} has no column \`${field.name}\`. It has [${names.join(", ")}].`,
    );
  });
}

/** An append goes straight in. Any other write fills a table of its own, which takes the name once every task has succeeded. */
export async function writeJdbc(
  { mode, options }: JdbcDestination,
  given: readonly Field[],
  run: (target: JdbcTarget) => Promise<unknown>,
): Promise<void> {
  const { connection, relation, nameParts = [], batchSize, truncates } = jdbcOptions(options, "write");
  requireUniqueNames(given, `the rows for ${relation}`);
  if (given.length === 0)
    throw new SparkError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "A table needs at least one column.");
  const definitions = (fields: readonly Field[]): string =>
    fields.map((field) => `${quoted(field.name)} ${postgresType(field)}`).join(", ");
  await withDatabase(connection, async (database) => {
    const { send } = database;
    const exists = (await send("SELECT to_regclass($1)", [relation])).rows[0][0] !== null;
    if (exists && mode === "ignore") return;
    if (exists && mode === "errorifexists")
      throw new SparkError(
        "TABLE_OR_VIEW_ALREADY_EXISTS",
        `The table ${relation} already exists. To replace it, use mode("overwrite").`,
      );
    const keepsTable = exists && (mode === "append" || truncates);
    const fields = keepsTable ? await underTablesNames(database, relation, given) : given;
    if (exists && mode === "append") return void (await run({ connection, relation, fields, batchSize }));

    const staging = [...nameParts.slice(0, -1), `shufflebook_staging_${randomBytes(8).toString("hex")}`]
      .map(quoted)
      .join(".");
    const replacing = keepsTable
      ? [`TRUNCATE ${relation}`, `INSERT INTO ${relation} (${columnList(fields)}) SELECT * FROM ${staging}`]
      : [
          ...(exists ? [`DROP TABLE ${relation}`] : []),
          `ALTER TABLE ${staging} RENAME TO ${quoted(nameParts[nameParts.length - 1])}`,
        ];
    await send(`CREATE TABLE ${staging} (${definitions(fields)})`);
    try {
      await run({ connection, relation: staging, fields, batchSize });
      for (const statement of ["BEGIN", ...replacing, "COMMIT"]) await send(statement);
    } finally {
      // A failure here must not hide the one that led to it.
      for (const statement of ["ROLLBACK", `DROP TABLE IF EXISTS ${staging}`])
        await send(statement).catch(() => undefined);
    }
  });
}
