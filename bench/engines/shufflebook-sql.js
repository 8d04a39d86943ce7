import { SAMPLE_QUERY } from "../support/everyday-queries.js";
import { SAMPLE_COLUMNS } from "../support/orders.js";
import { sessionFor } from "./shufflebook.js";

const schema = Object.entries(SAMPLE_COLUMNS)
  .map(([name, type]) => `${name} ${type}`)
  .join(", ");

const optionsFor = (format) => (format === "csv" ? { header: true } : {});

/** With `remote`, the same query runs on Spark. */
export async function start(options, { sql, reads = "parquet", writes }) {
  const { files, output } = options;
  const spark = sessionFor(options);
  function createSample(form, path) {
    const format = form === "quoted" ? "csv" : form;
    return spark.read
      .format(format)
      .schema(schema)
      .options(optionsFor(format))
      .load(path)
      .createOrReplaceTempView("sample");
  }
  for (const [name, path] of Object.entries(files.tables)) await spark.read.parquet(path).createOrReplaceTempView(name);
  await createSample(reads, files.samples[reads]);

  return {
    write: () => spark.table("sample").write.format(writes).options(optionsFor(writes)).mode("overwrite").save(output),
    query: () => spark.sql(sql),
    async readBack() {
      await createSample(writes, output);
      return spark.sql(SAMPLE_QUERY);
    },
    discard: (df) => df.write.format("noop").save(),
    async columns(df) {
      const table = await df.toArquero();
      return table.columnNames().map((name) => table.column(name));
    },
    stop: () => spark.stop(),
  };
}
