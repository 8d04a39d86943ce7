import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { afterAll, describe, expect, test, vi } from "vitest";
import { SparkSession } from "../../lib/index.js";
import { PlaygroundEngine } from "../../lib/live/playground/engine.js";
import { definitionOf, viewOfFile } from "../../lib/live/playground/file-views.js";
import { codeInFragment, fragmentOf } from "../../lib/live/playground/share-link.js";
import { statementsOf } from "../../lib/live/playground/statements.js";
import { COURSE_VIEWS, viewsNamedIn } from "../../lib/workbook/playground/course-views.js";

const engine = new PlaygroundEngine();
const spark = SparkSession.getActiveSession();
const folder = mkdtempSync(join(tmpdir(), "playground-"));
vi.spyOn(console, "log").mockImplementation(() => undefined);
afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true });
});

/** Adds a file as the page does, and gives its view. */
async function drop(name: string, content: string | Buffer) {
  const planned = await viewOfFile(new File([content], name), []);
  const view = { ...planned, path: join(folder, basename(planned.path)).replaceAll("\\", "/") };
  writeFileSync(view.path, content);
  await engine.perform({ kind: "open", view });
  return view;
}

describe("a dropped file", () => {
  const ROWS = [
    { id: 1, note: 'a, "b"\nc' },
    { id: 2, note: "d;e" },
  ];
  const csv = (separator: string) => 'id_note\r\n1_"a, ""b""\nc"\r\n2_"d;e"\r\n'.replaceAll("_", separator);

  test.each([
    ["commas.csv", `\ufeff${csv(",")}`],
    ["semicolons.CSV", csv(";")],
    ["padded.csv", csv(" , ")],
    ["tabs.tsv", csv("\t")],
    ["little-endian.csv", Buffer.from(`\ufeff${csv(";")}`, "utf16le")],
    ["big-endian.tsv", Buffer.from(`\ufeff${csv("\t")}`, "utf16le").swap16()],
    ["wide.json", Buffer.from(`\ufeff${JSON.stringify(ROWS, null, 2)}`, "utf16le")],
    ["packed.csv.gz", gzipSync(csv(","))],
    ["lines.jsonl", ROWS.map((row) => JSON.stringify(row)).join("\n")],
    ["array.json", JSON.stringify(ROWS)],
    ["indented.json", JSON.stringify(ROWS, null, 2)],
  ])("%s gives its rows, and so does the SQL that defines its view", async (name, content) => {
    const view = await drop(name, content);
    expect(await spark.table(view.name).collect()).toEqual(ROWS);
    await spark.catalog.dropTempView(view.name);
    const [create, select] = statementsOf(definitionOf(view, "sql"));
    await engine.perform({ kind: "sql", sql: create.sql });
    expect(await spark.sql(select.sql).collect()).toEqual(ROWS);
  });

  test.each([
    ["Café Orders (1).csv", "cafe_orders_1"],
    ["2016.csv", "file_2016"],
    ["_[a]*{b}.csv", "a_b"],
    ["x`; DROP TABLE y; --.csv", "x_drop_table_y"],
    ["数据.csv", "file"],
    ["select.csv", "file_select"],
    ["tickets.csv", "tickets_2"],
  ])("%s becomes the view %s", async (fileName, name) => {
    const view = await viewOfFile(new File(["a\n1\n"], fileName), ["tickets"]);
    expect(view).toMatchObject({ name, path: `files/${name}.csv` });
  });

  test.each([
    ["book.xlsx", "PK", "Save it as CSV"],
    ["photo.png", "x", "must end in one of .csv"],
    ["nothing.csv", "", "It is empty"],
    ["comma.json", '[\n{"a": 1},\n{"a": 2,}\n]', "expected a name in quotes"],
    ["cut.parquet", "PAR1 and no more", "cut.parquet"],
  ])("%s is refused with a reason", async (name, content, reason) => {
    await expect(drop(name, content)).rejects.toThrow(reason);
  });
});

test("a view is made only for code that names it", () => {
  const named = (code: string) => viewsNamedIn(code, COURSE_VIEWS).map(({ name }) => name);
  expect(named("SELECT count(*) AS fines FROM TICKETS JOIN `plate_types`")).toEqual(["tickets", "plate_types"]);
  expect(named("SELECT * FROM my_tickets")).toEqual([]);
  expect(named("show tables")).toHaveLength(COURSE_VIEWS.length);
});

test("a view that the reader has replaced stays, and a run lists only its own jobs", async () => {
  await engine.perform({ kind: "sql", sql: "CREATE TEMP VIEW plate_types AS SELECT * FROM range(3)" });
  await spark.range(1).collect();
  await engine.perform({ kind: "set up", views: viewsNamedIn("plate_types", COURSE_VIEWS) });
  expect(await spark.table("plate_types").count()).toBe(3);
  expect((await engine.perform({ kind: "list jobs" })).jobs.map(({ action }) => action)).toEqual(["count"]);
});

test("a script is cut at semicolons outside strings and comments", () => {
  expect(statementsOf("-- a; b\nSELECT ';' /* ; */;;\n\nSELECT `a;b`; -- end")).toEqual([
    { sql: "SELECT ';' /* ; */", line: 2 },
    { sql: "SELECT `a;b`", line: 4 },
  ]);
});

describe("a link", () => {
  const shared = { language: "sql", code: "SELECT 'é 🚗 #&=+' AS text\nFROM tickets" } as const;

  test("carries the code and its language", async () => {
    const fragment = await fragmentOf(shared);
    expect(fragment).toMatch(/^#sql=[\w-]+$/);
    expect(await codeInFragment(fragment)).toEqual(shared);
    expect(await codeInFragment("#content")).toBeUndefined();
  });

  test("that is cut short or altered is refused", async () => {
    const fragment = await fragmentOf(shared);
    const altered = fragment.slice(0, 20) + (fragment[20] === "A" ? "B" : "A") + fragment.slice(21);
    for (const damaged of [altered, fragment.slice(0, -4), fragment.slice(0, 30), "#sql=", "#sql", "#typescript=%%"])
      await expect(codeInFragment(damaged), damaged).rejects.toThrow("This link is damaged");
  });

  test("holds no more than 200 KB", async () => {
    const code = " ".repeat(200_001);
    await expect(fragmentOf({ language: "sql", code })).rejects.toThrow("up to 200 KB");
    await expect(codeInFragment(`#sql=${deflateSync(code).toString("base64url")}`)).rejects.toThrow("up to 200 KB");
  });
});
