// The data of the everyday queries: order lines with their orders, customers, parts and suppliers.
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { SparkSession } from "shufflebook";
import { FOLDER, sqlText } from "./data.js";

const WORDS = (
  "almond amber azure beige blush bronze brown coral cream dark forest ghost green honey ivory khaki lace lemon " +
  "linen maroon mint navy olive orchid peach plum rose royal salmon sienna smoke snow steel tan violet wheat"
).split(" ");

/** Each value is a hash of its row's number, so the tables are the same every time. */
const MACROS = `
  CREATE MACRO below(n, salt, size) AS (hash(n * 64 + salt) % size::UBIGINT)::BIGINT;
  CREATE MACRO one_of(n, salt, choices) AS choices[1 + below(n, salt, len(choices))];
  CREATE MACRO word(n, salt) AS one_of(n, salt, [${WORDS.map(sqlText)}]);
  CREATE MACRO cents(n) AS (n * 0.01)::DECIMAL(15, 2);
  CREATE MACRO day_of_order(n) AS DATE '2019-01-01' + below(n, 1, 2400)::INTEGER`;

/** The query that makes each table. An order has four lines. */
function tableQueries(lines) {
  const orders = Math.ceil(lines / 4);
  const customers = Math.ceil(lines / 40);
  const parts = Math.ceil(lines / 30);
  const suppliers = Math.ceil(lines / 600);
  const numbers = (count) => `(SELECT range AS n FROM range(${count}))`;
  return {
    nations: `
      SELECT n::INTEGER AS nation_key, upper(word(n, 1)) || ' ' || n AS nation,
        one_of(n, 2, ['AFRICA', 'AMERICA', 'ASIA', 'EUROPE', 'OCEANIA']) AS region
      FROM ${numbers(25)}`,
    suppliers: `
      SELECT n AS supplier_key, printf('Supplier#%09d', n) AS supplier, below(n, 3, 25)::INTEGER AS supplier_nation
      FROM ${numbers(suppliers)}`,
    customers: `
      SELECT n AS customer_key, printf('Customer#%09d', n) AS customer, below(n, 4, 25)::INTEGER AS customer_nation,
        printf('%02d-%03d-%04d', 10 + below(n, 4, 25), below(n, 5, 1000), below(n, 6, 10000)) AS phone,
        cents(below(n, 7, 1100000) - 100000) AS balance,
        one_of(n, 8, ['BUILDING', 'CARS', 'FURNITURE', 'HOUSEHOLD', 'MACHINERY']) AS segment
      FROM ${numbers(customers)}`,
    parts: `
      SELECT n AS part_key, concat_ws(' ', word(n, 9), word(n, 10), word(n, 11), word(n, 12)) AS part,
        'Brand#' || (11 + below(n, 13, 25)) AS brand, (1 + below(n, 14, 50))::INTEGER AS size,
        concat_ws(' ', one_of(n, 15, ['PROMO', 'ECONOMY', 'LARGE', 'SMALL', 'STANDARD']),
          one_of(n, 16, ['BRUSHED', 'PLATED', 'POLISHED']), one_of(n, 17, ['BRASS', 'COPPER', 'STEEL', 'TIN'])) AS kind
      FROM ${numbers(parts)}`,
    orders: `
      SELECT n AS order_key, below(n, 18, ${customers}) AS customer_key, one_of(n, 19, ['F', 'O', 'P']) AS status,
        cents(100000 + below(n, 20, 45000000)) AS total, day_of_order(n) AS ordered,
        day_of_order(n) + to_seconds(below(n, 21, 86400)) AS placed,
        one_of(n, 22, ['1-URGENT', '2-HIGH', '3-MEDIUM', '4-LOW']) AS priority,
        printf('Clerk#%09d', below(n, 23, 1000)) AS clerk,
        concat_ws(' ', word(n, 24), word(n, 25), word(n, 26), word(n, 27), word(n, 28), word(n, 29)) AS remark
      FROM ${numbers(orders)}`,
    lines: `
      SELECT n // 4 AS order_key, (1 + n % 4)::INTEGER AS line, below(n, 30, ${parts}) AS part_key,
        below(n, 31, ${suppliers}) AS supplier_key, (1 + below(n, 32, 50))::DECIMAL(15, 2) AS quantity,
        cents(90000 + below(n, 33, 10000000)) AS price, cents(below(n, 34, 11)) AS discount, cents(below(n, 35, 9)) AS tax,
        price::DOUBLE AS price_double, discount::DOUBLE AS discount_double, tax::DOUBLE AS tax_double,
        one_of(n, 36, ['A', 'N', 'R']) AS flag, one_of(n, 37, ['F', 'O']) AS state,
        day_of_order(n // 4) + (1 + below(n, 38, 120))::INTEGER AS shipped,
        CASE WHEN below(n, 39, 20) > 0 THEN shipped + (1 + below(n, 40, 30))::INTEGER END AS received,
        one_of(n, 41, ['AIR', 'COURIER', 'MAIL', 'RAIL', 'SHIP', 'TRUCK', 'VAN']) AS mode,
        word(n, 42) || CASE WHEN below(n, 43, 10) = 0 THEN ', ' ELSE ' ' END ||
          concat_ws(' ', word(n, 44), word(n, 45), word(n, 46)) AS note
      FROM ${numbers(lines)}`,
    baskets: `
      SELECT n AS order_key,
        {segment: one_of(n, 47, ['BUILDING', 'CARS', 'FURNITURE']), place: {city: word(n, 48), zip: below(n, 49, 99999)::INTEGER}} AS buyer,
        [{part_key: below(n * 8 + i, 50, ${parts}), quantity: (1 + below(n * 8 + i, 51, 50))::INTEGER,
          price: cents(100 + below(n * 8 + i, 52, 100000))} FOR i IN range(1 + below(n, 53, 7))] AS items,
        [word(n * 4 + i, 54) FOR i IN range(below(n, 55, 4))] AS tags
      FROM ${numbers(orders)}`,
  };
}

export const TABLES = Object.keys(tableQueries(1));

/** The columns of the sample: a third of the lines, which is stored in every format. */
export const SAMPLE_COLUMNS = {
  order_key: "BIGINT",
  line: "INT",
  part_key: "BIGINT",
  quantity: "DECIMAL(15,2)",
  price: "DECIMAL(15,2)",
  discount_double: "DOUBLE",
  flag: "STRING",
  shipped: "DATE",
  received: "DATE",
  mode: "STRING",
  note: "STRING",
};

/** How DuckDB writes each form of the sample. It has no Avro of its own, so we write that. */
const SAMPLE_FORMS = {
  parquet: "FORMAT parquet",
  csv: "FORMAT csv, HEADER",
  quoted: "FORMAT csv, HEADER, FORCE_QUOTE *",
  json: "FORMAT json",
};

const filesIn = (folder) => ({
  tables: Object.fromEntries(TABLES.map((name) => [name, join(folder, `${name}.parquet`)])),
  samples: Object.fromEntries(
    [...Object.keys(SAMPLE_FORMS), "avro"].map((form) => [form, join(folder, `sample.${form}`)]),
  ),
});

async function writeFiles({ tables, samples }, lines) {
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  await connection.run(MACROS);
  for (const [name, query] of Object.entries(tableQueries(lines)))
    await connection.run(`COPY (${query}) TO ${sqlText(tables[name])}`);
  const sample = `SELECT ${Object.keys(SAMPLE_COLUMNS)} FROM ${sqlText(tables.lines)} WHERE order_key < ${lines / 12}`;
  for (const [form, options] of Object.entries(SAMPLE_FORMS))
    await connection.run(`COPY (${sample}) TO ${sqlText(samples[form])} (${options})`);
  connection.closeSync();
  database.closeSync();

  const spark = SparkSession.builder().master("local[2]").create();
  await spark.read.parquet(samples.parquet).write.format("avro").save(samples.avro);
  await spark.stop();
}

/** The paths of the files with this many order lines, which are made once. */
export async function provideOrders(lines) {
  const folder = join(FOLDER, `${lines}-lines`);
  if (!existsSync(folder)) {
    console.error(`› Generating ${lines.toLocaleString("en-US")} order lines`);
    const draft = `${folder}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { recursive: true });
    await writeFiles(filesIn(draft), lines);
    renameSync(draft, folder);
  }
  return filesIn(folder);
}
