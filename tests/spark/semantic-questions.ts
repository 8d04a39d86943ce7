import { readdirSync, readFileSync } from "node:fs";
import { F } from "../../lib/index.js";

/** Gives the function that puts a case of reference/semantics.json to this session. */
export function semanticQuestions({ spark, run, folder }) {
  const table = (ddl, ...rows) =>
    spark.createDataFrame(
      rows.map((row) => [row].flat()),
      ddl,
    );
  const l = table("k INT, x STRING", [1, "a"], [null, "b"], [2, "c"]);
  const r = table("k INT, y STRING", [1, "p"], [null, "q"], [3, "r"]);
  const withBothKeys = l.join(r, l.col("k").equalTo(r.col("k")));
  const doubles = table("s STRING", "NaN", "1", null, "Infinity", "-Infinity", "-0.0", "0.0", "NaN").selectExpr(
    "CAST(s AS DOUBLE) d",
  );
  const nonZero = doubles.filter("d IS NULL OR d <> 0");
  const edgeFile = () => folder.file('id,s\n1,\n2,""\n3," "\n4,null\n5,"a,b"\n6,"a""b"\n7,"a\\"b"\n\n8\n9,x,extra\n');

  /** Spark was asked in SQL, which this engine does not take. These are the same questions as DataFrames. */
  const QUESTIONS = {
    ...Object.fromEntries(
      ["inner", "left", "right", "full", "left_semi", "left_anti"].map((how) => [
        `null_join_keys_${how}`,
        () => l.join(r, "k", how),
      ]),
    ),
    null_safe_join: () => l.join(r, l.col("k").eqNullSafe(r.col("k"))),
    empty_right_side_left_join: () => l.join(r.filter("k > 9"), "k", "left"),
    duplicate_columns_allowed: () => withBothKeys,
    duplicate_columns_select: () => withBothKeys.select("k"),
    duplicate_columns_write: () => withBothKeys.write.parquet("dup"),
    null_groups: () =>
      table("k STRING, v INT", [null, 1], [null, 2], ["a", null])
        .groupBy("k")
        .agg(F.count("*"), F.count("v"), F.sum("v"), F.avg("v")),
    count_distinct_ignores_null: () => table("v INT", 1, 1, null).selectExpr("count(DISTINCT v)"),
    avg_of_numeric_strings: () => table("v STRING", "9", "10", null).selectExpr("avg(v)", "sum(v)", "max(v)"),
    avg_of_bad_strings: () => table("v STRING", "1", "x").selectExpr("avg(v)"),
    nan_order_asc: () => nonZero.orderBy("d"),
    nan_order_desc: () => nonZero.orderBy(F.desc("d")),
    nan_and_negative_zero_groups: () => doubles.groupBy("d").agg(F.count("*")).orderBy("d"),
    nan_aggregates: () => doubles.selectExpr("min(d)", "max(d)", "sum(d)"),
    int_overflow: () => table("v INT", 2147483647).selectExpr("v + 1"),
    sum_of_ints_widens: () => table("v INT", 2147483647, 1).selectExpr("sum(v)"),
    sum_of_longs_beyond_2_53: () => table("v LONG", 2n ** 53n, 1).selectExpr("sum(v)", "avg(v)"),
    sum_of_longs_overflow: () => table("v LONG", 2n ** 63n - 1n, 1).selectExpr("sum(v)"),
    divide_by_zero: () => table("v INT", 1).selectExpr("v / 0"),
    bad_string_compared_with_int: () => table("v STRING", "45.5").selectExpr("v > 40"),
    string_order_non_bmp: () =>
      table("s STRING", "😀", "～", "é", "a", "Z", "", null).selectExpr("s", "length(s)").orderBy("s"),
    isin_with_null: () =>
      l.select("k", l.col("k").isin(1, null).alias("in"), F.not(l.col("k").isin(1, null)).alias("not_in")),
    isin_empty: () => l.select("k", l.col("k").isin([]).alias("in")),
    case_insensitive_select: () => l.select("K", F.col("X")),
    case_insensitive_with_column: () => l.withColumn("K", F.lit(0)),
    unknown_column: () => l.select("kk"),
    rename_and_drop_unknown_column: () => l.withColumnRenamed("kk", "z").drop("kk"),
    union_is_positional: () => spark.range(1).selectExpr("1 x", "2 y").union(spark.range(1).selectExpr("3 y", "4 x")),
    csv_read_empty_and_quoted: () => spark.read.option("header", true).csv(edgeFile()),
    csv_read_bad_number: () => spark.read.option("header", true).schema("id INT, s INT").csv(edgeFile()),
    csv_infer_schema: () => spark.read.csv("input/2015.csv", { header: true, inferSchema: true }).limit(2),
    async csv_write_empty_and_null() {
      await table("id INT, s STRING", [1, null], [2, ""], [3, " x "], [4, "a,b"], [5, 'a"b'])
        .coalesce(1)
        .write.csv("edge_out");
      const file = readdirSync("edge_out").find((name) => name.endsWith(".csv"));
      return table("value STRING", ...readFileSync(`edge_out/${file}`, "utf8").trimEnd().split("\n"));
    },
  };

  return function ask({ name, source }) {
    process.chdir(folder.root);
    const question = QUESTIONS[name.replace(/_ansi_off$/, "")];
    if (question) return question();
    const selected = /^df = spark\.sql\("""SELECT (.*)"""\)$/.exec(source);
    // Cuts at the commas that are outside parentheses.
    return selected ? spark.range(1).selectExpr(selected[1].split(/,(?![^(]*\))/)) : run(source);
  };
}
