import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { F, type DataFrame } from "../../lib/index.js";
import { testFolder, testSession } from "../support/spark.js";

const TAGS = { $long: BigInt, $double: Number };

export function readCases(path: string) {
  return JSON.parse(readFileSync(join(import.meta.dirname, path), "utf8"), (_, value) => {
    const tag = value && typeof value === "object" && Object.keys(TAGS).find((key) => key in value);
    return tag ? TAGS[tag](value[tag]) : value;
  });
}

/** A session like the one Spark was recorded in, with the same files in the working directory and the same names. */
export function referenceSession() {
  const spark = testSession(readCases("reference/plans.json").meta.baseConf);
  const folder = testFolder();
  for (const [name, target] of Object.entries({
    "2015.csv": "input",
    "2016.csv": "input",
    "plate_type.csv": "mapping",
  })) {
    mkdirSync(folder.path(target), { recursive: true });
    cpSync(join(import.meta.dirname, "reference/data", name), join(folder.path(target), name));
  }
  process.chdir(folder.root);
  const DDL =
    "id LONG, plate STRING, state STRING, ptype STRING, issued STRING, code INT, make STRING, year INT, fine DOUBLE";
  const withHeader = () => spark.read.option("header", true);
  const names = {
    spark,
    F,
    DDL,
    park: withHeader().csv("input"),
    p15: withHeader().csv("input/2015.csv"),
    p16: withHeader().csv("input/2016.csv"),
    a: withHeader().schema(DDL).csv("input/2015.csv"),
    b: withHeader().schema(DDL).csv("input/2016.csv"),
    plateType: spark.read.schema("plate_type_id STRING, plate_type STRING").csv("mapping/plate_type.csv"),
    dim: spark.read.schema("ptype STRING, label STRING").csv("mapping/plate_type.csv"),
  };

  /** Runs a case's PySpark source, which with the same method names is very nearly JavaScript. */
  async function run(python: string): Promise<DataFrame> {
    const column = String.raw`(?:F\.col\("[^"]*"\)|\w+\.col\("[^"]*"\))`;
    const script = python
      .replace(/^#.*\n/gm, "")
      .replace(/\bTrue\b/g, "true")
      .replace(
        /\b([lrp]|plateType)(?:\.(\w+)\b(?!\()|\[("[^"]*")\])/g,
        (_, df, name, quoted) => `${df}.col(${quoted ?? `"${name}"`})`,
      )
      .replace(
        new RegExp(`(${column}) (==|<) (${column}|"[^"]*"|\\d+)`, "g"),
        (_, a, sign, b) => `${a}.${sign === "<" ? "lt" : "equalTo"}(${b})`,
      )
      .replace(/\) & \(/g, ").and(")
      .replace(/sorted\(\{r\.col\("(\w+)"\) for r in (.*)\}\)/, "[...new Set((await $2).map((row) => row.$1))].sort()")
      .replace(/^(\w+), (\w+) = (.*)/gm, "var [$1, $2] = [$3]")
      .replace(/^(\w+) = /gm, "var $1 = ")
      .replace(/^(?!var )/gm, "await ");
    const body = `return (async () => { var df; ${script.replaceAll("\n", ";")}; return df; })()`;
    return new Function(...Object.keys(names), body)(...Object.values(names));
  }
  return { ...names, folder, run };
}

/** A plan without what may differ from Spark's: ids, and the marks of code generation. */
export function comparablePlan(text: string) {
  return text
    .replace("== Physical Plan ==\n", "")
    .replace(/\*\(\d+\) /g, "")
    .replace(/(#|plan_id=)\d*/g, "$1")
    .trim();
}

/** The physical plan with each aggregate's output, as Spark's recorded plans have it. */
export async function verbosePlan(df: DataFrame) {
  return comparablePlan((await df.explainString("extended")).split("== Physical Plan ==\n")[1]);
}

export async function schemaOf(df: DataFrame) {
  return (await df.schema()).map(({ name, type, nullable }) => [name, type === "long" ? "bigint" : type, nullable]);
}

/** The answer, or the condition it failed with. */
export async function attempt<T>(observe: () => Promise<T>): Promise<T | { error: string }> {
  try {
    return await observe();
  } catch (error) {
    if (!error.condition) throw error;
    return { error: error.condition };
  }
}
