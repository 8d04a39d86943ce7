import { expect, test, vi } from "vitest";
import { rangesOf } from "../../lib/sources/jdbc/ranges.js";
import { formatValue } from "../../lib/values/type-traits.js";
import { readCases, referenceSession } from "./reference.js";

const { spark } = referenceSession();
const cases = readCases("recorded/splits.json");
const TYPES = { N: "long", D: "date", T: "timestamp" };

test.each(cases.filter(({ bounds }) => bounds))("JDBC cuts for $bounds", ({ bounds, where }) => {
  vi.spyOn(console, "warn").mockImplementation(() => {});
  const [column, lowerBound, upperBound, count] = bounds.split(",");
  const type = TYPES[column];
  const ranges = rangesOf({ split: { column, lowerBound, upperBound }, numPartitions: Number(count) }, [
    { name: column, type },
  ]);
  expect(ranges.slice(1).map(({ from }) => formatValue(from, type))).toEqual(
    where.slice(1).map((clause) => />= '?(.*?)'?( AND|$)/.exec(clause)[1]),
  );
});

test.each(cases.filter(({ textFile }) => textFile))(
  "textFile($textFile, $minPartitions)",
  async ({ textFile, minPartitions, lines }) => {
    const sizes = spark.sparkContext
      .textFile(textFile, minPartitions)
      .glom()
      .map(({ length }) => length);
    expect((await sizes.collect()).sort((a, b) => a - b)).toEqual(lines);
  },
);

const numbers = () => spark.sparkContext.parallelize(Array(20).keys(), 6);
const ids = (df) => df.rdd.map((row) => row.id);
const RDDS = {
  parallelize: numbers,
  coalesce_4: () => numbers().coalesce(4),
  coalesce_10: () => numbers().coalesce(10),
  repartition_4: () => numbers().repartition(4),
  dataframe_range: () => ids(spark.range(0, 20, 1, 6)),
  dataframe_coalesce_4: () => ids(spark.range(0, 20, 1, 6).coalesce(4)),
  dataframe_repartition_4: () => ids(spark.range(0, 20, 1, 6).repartition(4)),
};

/** PySpark moves values in pickled batches, which these two cases show. Their JVM twins are the ones to match. */
const PICKLED = ["python_parallelize_list", "python_repartition_4"];

test.each(readCases("reference/layouts.json").rdd.filter(({ name }) => !PICKLED.includes(name)))(
  "RDD partitions: $name",
  async ({ name, partitions }) => {
    const found = await RDDS[name.replace(/^(python|jvm)_/, "")]().glom().collect();
    // Which rows of a DataFrame a round robin puts together may differ.
    const comparable = (all) => (name === "dataframe_repartition_4" ? all.map(({ length }) => length) : all);
    expect(comparable(found)).toEqual(comparable(partitions));
  },
);
