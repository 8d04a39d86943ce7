// `shufflebook analyze`, in a folder that is no workbook.
import { existsSync, linkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { checkPageFile, lessonLinksFor, writePage } from "../../lib/workbook/analyze/page-file.js";
import { packagePath } from "../../lib/workbook/root.js";
import { even, logText, SKEWED } from "../insight/support/made-up-log.js";
import { scratchFolder } from "./support/workbook.js";

const GOOD = logText({ queries: [{ stages: [SKEWED[0], { ...SKEWED[1], tasks: even(16, 600) }] }] });
const BAD = logText({ firstId: 5, queries: [{ stages: SKEWED }] });

const PLAN = `== Physical Plan ==
CartesianProduct
:- FileScan parquet [a#1] Batched: true, DataFilters: [], Format: Parquet, Location: InMemoryFileIndex(1 paths)[s3a://me:hunter2@lake/a], PartitionFilters: [], PushedFilters: [], ReadSchema: struct<a:int>
+- FileScan parquet [b#2] Batched: true, DataFilters: [], Format: Parquet, Location: InMemoryFileIndex(1 paths)[s3a://lake/b], PartitionFilters: [], PushedFilters: [], ReadSchema: struct<b:int>
`;

const analyze = (cwd: string, args: string[], input = "") =>
  execa(process.execPath, [packagePath("bin/shufflebook.js"), "analyze", ...args], { cwd, input, reject: false });

test("with --json, stdout is JSON alone, and a piped log is read like a file", async () => {
  const { root, read } = scratchFolder();
  const { stdout, stderr, exitCode } = await analyze(root, ["-", "--json", "--html", "new/report.html"], BAD);
  expect({ stderr, exitCode }).toEqual({ stderr: "", exitCode: 0 });
  const { metrics, findings } = JSON.parse(stdout);
  expect(metrics.numTasks).toBe(24);
  const text = expect.stringMatching(/\w/);
  expect(findings).toContainEqual(expect.objectContaining({ rule: "skew", evidence: text, fix: text, lesson: text }));
  expect(read("new/report.html")).toContain('href="#job-0-plan"');
});

test("no secret reaches the terminal, the page or the JSON of two logs", async () => {
  const url = "jdbc:postgresql://db/prod?user=me&password=hunter2";
  const query = { description: `load ${url}`, path: "s3a://me:hunter2@lake/tickets", stages: SKEWED };
  const leaky = logText({
    name: `nightly ${url}`,
    settings: { "spark.hadoop.fs.s3a.secret.key": "hunter2", "spark.my.url": url },
    queries: [
      { ...query, settings: { "spark.my.token": "hunter2" } },
      { ...query, failure: `Cannot reach ${url}` },
    ],
  });
  const { root, read } = scratchFolder({ good: GOOD, leaky });
  const runs = await Promise.all([
    analyze(root, ["good", "leaky", "--html", "report.html"]),
    analyze(root, ["good", "leaky", "--json"]),
  ]);
  const page = read("report.html");
  const drawings = [...page.matchAll(/base64,([^"]*)/g)].map(([, data]) => Buffer.from(data, "base64")).join();
  for (const output of [...runs.map(({ stdout }) => stdout), page + drawings]) {
    expect(output).toContain("jdbc:postgresql://db/prod");
    expect(output).not.toContain("hunter2");
  }
  expect(Object.keys(JSON.parse(runs[1].stdout))).toEqual(
    expect.arrayContaining(["metrics", "comparison", "baseline"]),
  );
});

test("explain text gets the findings of its plan, pasted or in a file", async () => {
  const { root, read } = scratchFolder({ "plan.txt": PLAN });
  const [pasted, saved] = await Promise.all([
    analyze(root, ["-", "--json"], PLAN),
    analyze(root, ["plan.txt", "--html", "plan.html"]),
  ]);
  expect(JSON.parse(pasted.stdout)).toMatchObject({
    metrics: { numTasks: 0 },
    findings: [{ rule: "nested-loop-join" }],
  });
  expect(saved.stdout).toContain("nested-loop-join");
  expect(saved.stdout + read("plan.html")).not.toContain("hunter2");
});

test("a folder of applications is listed, with a command that is safe to paste", async () => {
  const { root } = scratchFolder({ "logs/a $(b)": BAD, "logs/a $(c)": GOOD });
  const { stdout, exitCode } = await analyze(root, ["logs"]);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/^logs holds 2 event logs[^]*nightly · 2024-03-01 00:00 UTC · Spark 3.5.1/);
  expect(stdout).toMatch(/npx shufflebook analyze 'logs.a \$\([bc]\)'$/);
});

test("what is no log gets a plain message, and no page", async () => {
  const { root } = scratchFolder({ "notes.txt": "hello" });
  const { stdout, stderr, exitCode } = await analyze(root, ["notes.txt", "--json", "--html", "report.html"]);
  expect({ stdout, exitCode }).toEqual({ stdout: "", exitCode: 2 });
  expect(stderr).toMatch(/notes.txt is not a Spark event log[^]*spark.eventLog.dir/);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(existsSync(join(root, "report.html"))).toBe(false);
});

test("--html replaces an old page, but never an input under any name, nor another log", async () => {
  const { root, read } = scratchFolder({ bad: BAD, good: GOOD, plan: PLAN, "old.html": "<!doctype html>" });
  const [bad, good, plan, old, alias] = ["bad", "good", "plan", "old.html", "alias.html"].map((name) =>
    join(root, name),
  );
  linkSync(plan, alias);
  await expect(checkPageFile(alias, [plan])).rejects.toThrow("would overwrite");
  await expect(checkPageFile(good, [bad])).rejects.toThrow("would overwrite");
  await expect(checkPageFile(root, [bad])).rejects.toThrow("is a folder");
  await expect(checkPageFile(old, [bad])).resolves.toBeUndefined();
  expect((await analyze(root, ["bad", "--html", "./bad"])).exitCode).toBe(2);
  expect(read("bad")).toBe(BAD);
});

test("--html into a folder that cannot be made says what is in the way", async () => {
  const { root, read } = scratchFolder({ bad: BAD, reports: "a file" });
  const { stdout, stderr, exitCode } = await analyze(root, ["bad", "--html", "reports/june/night.html"]);
  expect({ stdout, exitCode }).toEqual({ stdout: "", exitCode: 2 });
  expect(stderr).toMatch(/^--html cannot write reports.june.night.html, since .*reports is a file\. Choose another/);
  // The file may also get in the way while the log is being read.
  expect(() => writePage(join(root, "reports/june/night.html"), "")).toThrow(/cannot write.*Choose another folder/);
  expect(read("reports")).toBe("a file");
});

test("a page links to a lesson only where the site has it", () => {
  const { root } = scratchFolder({ "site/99-made up.html": "" });
  const linkTo = lessonLinksFor(join(root, "reports", "night.html"));
  expect(linkTo({ lesson: "99-made up", section: "Why: a hot key" } as never)).toBe(
    "../site/99-made%20up.html#why-a-hot-key",
  );
  expect(linkTo({ lesson: "98-absent", section: "Why" } as never)).toBeUndefined();
});
