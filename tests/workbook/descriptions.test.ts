// What Shift+Tab shows is all the manual that many learners read.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Kernel } from "../../lib/workbook/kernel/client.js";
import { kernelCommand } from "../../lib/workbook/kernel/spec.js";
import { packagePath } from "../../lib/workbook/root.js";
import { publicMembers } from "./support/public-members.js";
import { scratchFolder } from "./support/workbook.js";

/** Names that say nothing, and `__0`, which is what a destructured parameter is called. */
const UNNAMED = /^(_.*|\.\.\.(args|rest|params)|arg|a|b|x|y|first|second)$/;

function faultsOf(members) {
  return members.flatMap(({ place, descriptions, parameters }) => [
    ...(descriptions.includes("") ? [`${place} has no description`] : []),
    ...parameters.filter((name) => UNNAMED.test(name)).map((name) => `${place} has the parameter ${name}`),
  ]);
}

test("every public member has a description and named parameters", () => {
  const entries = ["dist/index.d.ts", "dist/workbook/harness/index.d.ts", "dist/miniature/index.d.ts"];
  const members = publicMembers(entries.map(packagePath));
  expect(members.length).toBeGreaterThan(600);
  expect(faultsOf(members)).toEqual([]);
});

test("the walk finds a fault wherever a user could meet one, and nowhere else", () => {
  const { root } = scratchFolder({
    "index.d.ts": `
      /** Described. */ export declare function overloaded(name: string): void;
      export declare function overloaded(count: number): void;
      /** Described. */ export declare const fromFactory: (...args: [string, number]) => void;
      /** Described. */ export declare function make({ size }: { size: number }): Promise<HandedOut[]>;
      /** Described. */ declare class HandedOut {
        private secret;
        /** Described. */ each(f: (a: { row: number }) => void): void;
        bare(): void;
      }
      declare class Unreachable { bare(): void }
      export {};`,
  });
  expect(faultsOf(publicMembers([join(root, "index.d.ts")], root)).sort()).toEqual([
    "/index.d.ts: bare has no description",
    "/index.d.ts: each has the parameter a",
    "/index.d.ts: fromFactory has the parameter ...args",
    "/index.d.ts: make has the parameter __0",
    "/index.d.ts: overloaded has no description",
    "/index.d.ts: row has no description",
    "/index.d.ts: size has no description",
  ]);
});

/** The cursor is at the bar. */
const INSPECTED = [
  ['F.sum|("id")', /\(col: ColumnOrName\).*The total of a group's values/s],
  ["F.mean|", /\(col: ColumnOrName\).*the same as `avg`/s],
  ['F.date_add(|"day", 1)', /start: Numeric, days: Numeric.*days after `start`/s],
  ['F.col("id").between|(1, 2)', /lowerBound.*upperBound.*both of which are included/s],
  ["df.collect|()", /Promise<Row\[\]>.*every row to the driver/s],
  ["df.sample|(0.1)", /fraction: number.*Keeps each row with the chance/s],
  ["df.sample|(true, 2)", /withReplacement: boolean.*may come several times/s],
  ['df.groupBy("id").count|()', /Lazy, unlike/],
  ['df.write.option|("header", true)', /key: string, value.*Sets one option/s],
  ['Window.partitionBy|("id")', /\.\.\.cols.*a window of its own/s],
  ["df.rdd.keyBy((row) => row.id).groupByKey|()", /numPartitions.*shuffles every value/s],
  ["spark.lastJob().metrics.shuffleRecordsWritten|", /Rows written to shuffles/],
  ["spark.lastJob().tasks[0].metrics.gcTime|", /Milliseconds spent/],
  ["sizing.buckets|", /table: DataOnCores.*number for `bucketBy`/s],
  ['hint|("x")', /name: string, number\?: number.*next hint/s],
] as const;

test("the kernel's inspect replies carry them", async () => {
  const kernel = await Kernel.start((file) => kernelCommand(packagePath(""), file), {});
  onTestFinished(() => kernel.stop());
  await kernel.execute(
    `import { F, hint, sizing, SparkSession, Window } from "shufflebook";
    const spark = SparkSession.builder().master("local[1]").getOrCreate();
    const df = spark.range(1);`,
    100,
  );
  for (const [marked, expected] of INSPECTED) {
    const { reply } = await kernel.inspect(marked.replace("|", ""), marked.indexOf("|"), 100);
    expect.soft(reply.data?.["text/plain"], marked).toMatch(expected);
  }
});
