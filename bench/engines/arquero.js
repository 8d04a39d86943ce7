import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { desc, loadCSV, op, table } from "arquero";
import { asyncBufferFromFile, parquetRead } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { parquetWriteFile } from "hyparquet-writer";

const ALL = ["summons", "receipt", "account", "plate", "state", "type", "make", "month", "code", "street", "fine"];

const DOUBLES = ["summons", "fine"];

/** Arquero reads no Parquet, so hyparquet fills its columns. Longs become numbers, since its verbs refuse a BigInt. */
async function parquet(path, columns) {
  const data = Object.fromEntries(columns.map((name) => [name, []]));
  const chunks = [];
  await parquetRead({ file: await asyncBufferFromFile(path), columns, compressors, onChunk: (c) => chunks.push(c) });
  for (const { columnName, columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart))
    for (const value of columnData) data[columnName].push(typeof value === "bigint" ? Number(value) : value);
  return table(data);
}

/** It has one thread, and no optimizer: each query names the columns that it needs. */
export function start({ files, output }) {
  const tickets = (...columns) => parquet(files.tickets, columns);
  const csv = (path) => loadCSV(path, { autoType: false });
  const totals = { n: op.count(), fines: op.sum("fine") };
  const paidByState = async (key) =>
    (await tickets(key, "state"))
      .join(await parquet(files.payments, [key, "paid"]), key)
      .groupby("state")
      .rollup({ n: op.count(), paid: op.sum("paid") });
  let cached;

  return {
    queries: {
      async "CSV scan and group"() {
        const years = [];
        for (const name of readdirSync(files.csv))
          years.push((await csv(join(files.csv, name))).select({ "Vehicle Make": "make" }));
        return years[0].concat(years.slice(1)).groupby("make").rollup({ n: op.count() });
      },
      "Parquet scan with a filter": async () =>
        (await tickets("state", "code", "fine")).filter((d) => d.state === "NJ" && d.code < 40).rollup(totals),
      "cached group, few keys": () => cached.groupby("state").rollup(totals),
      "cached group, a million keys": () => cached.groupby("account").rollup(totals),
      "broadcast join": async () =>
        (await tickets("type", "fine"))
          .join(await csv(files.plateTypes), ["type", "Plate Type"])
          .groupby("Description")
          .rollup(totals),
      "big join on a long": () => paidByState("summons"),
      "big join on a string": () => paidByState("receipt"),
      sort: async () => (await tickets("summons", "plate", "fine")).orderby("summons").reify(),
      "top-N": async () => (await tickets("summons", "plate", "fine")).orderby(desc("fine"), "summons").slice(0, 100),
      window: async () =>
        (await tickets("summons", "plate")).groupby("plate").orderby("summons").derive({ nth: op.row_number() }),
      async "partitioned Parquet write"() {
        const all = await tickets(...ALL);
        for (const rows of all.groupby("month").partitions()) {
          const folder = join(output, `month=${all.get("month", rows[0])}`);
          mkdirSync(folder, { recursive: true });
          const part = all.reify(rows);
          const columnData = ALL.filter((name) => name !== "month").map((name) => ({
            name,
            data: part.array(name),
            type: DOUBLES.includes(name) ? "DOUBLE" : undefined,
          }));
          parquetWriteFile({ filename: join(folder, "part.parquet"), columnData });
        }
      },
    },
    async cache(columns) {
      cached = await tickets(...columns);
    },
    discard() {},
    columns: (result, names) => names.map((name) => result.column(name)),
  };
}
