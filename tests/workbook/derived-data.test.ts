// data/star and data/events: what they hold, and how they are kept in step with the tickets.
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { draftOf } from "../../lib/workbook/data/drafts.js";
import { generateStar } from "../../lib/workbook/data/star.js";
import { COLUMNS } from "../../lib/workbook/data/tickets.js";
import { ensureData, regenerateData } from "../../lib/workbook/data/workbook-data.js";
import { packagePath } from "../../lib/workbook/root.js";
import { rowArrays, sorted, testFolder, testSession } from "../support/spark.js";
import { inProcessWorkbook } from "./support/in-process.js";
import { scratchFolder } from "./support/workbook.js";

vi.spyOn(console, "error").mockImplementation(() => {});
const spark = testSession();
const original = testFolder();
const rowsOf = async (sql: string) => sorted(await rowArrays(spark.sql(sql)));

beforeAll(async () => {
  await regenerateData(original.root, { rows: 2000, seed: 5 });
  await ensureData(original.root);
  for (const table of ["fines", "dates", "vehicles", "violations", "precincts", "agencies"])
    await spark.read.parquet(original.path(`data/star/${table}`)).createOrReplaceTempView(table);
  await spark.read.csv(original.path("data/parking"), { header: true }).createOrReplaceTempView("tickets");
});

test("joining the star gives the tickets back", async () => {
  const joined = await rowsOf(`
    SELECT string(summons), plate, state, make, date_format(date, 'MM/dd/yyyy'), string(code), agency_code,
           string(coalesce(precinct, 0)),
           format_string('%02d%02d%s', (minute DIV 60 + 11) % 12 + 1, minute % 60, if(minute < 720, 'A', 'P'))
    FROM fines JOIN dates USING (month_key, date_key) JOIN vehicles USING (vehicle_key)
    JOIN violations USING (violation_key) JOIN agencies USING (agency_key) LEFT JOIN precincts USING (precinct_key)`);
  const names = "Summons Number,Plate ID,Registration State,Vehicle Make,Issue Date,Violation Code,Issuing Agency";
  const tickets = spark.table("tickets").select(...names.split(","), "Violation Precinct", "Violation Time");
  expect(joined).toHaveLength(2000);
  expect(joined).toEqual(sorted(await rowArrays(tickets)));
  expect(await rowsOf("SELECT min(vehicle_key), max(vehicle_key) - count(*) FROM vehicles")).toEqual([[1, 0]]);
  const files = "SELECT DISTINCT input_file_name(), typeof(amount) AS type FROM fines";
  expect(await rowsOf(`SELECT count(*), max(type) FROM (${files})`)).toEqual([[24, "decimal(7,2)"]]);
});

test("the events are of one ticket in twenty, and their steps agree with the fines", async () => {
  const schema = "summons BIGINT, steps ARRAY<STRUCT<kind STRING, amount DECIMAL(7,2)>>, tags MAP<STRING, STRING>";
  await spark.read.schema(schema).json(original.path("data/events")).createOrReplaceTempView("events");
  const counts = await rowsOf(`
    WITH owed AS (SELECT summons, sum(amount) AS balance, sum(if(amount > 0, amount, 0)) AS charged
                  FROM (SELECT summons, inline(steps) FROM events WHERE tags['weather'] IS NOT NULL) GROUP BY summons)
    SELECT count(*), count_if(charged = amount AND balance = if(days_to_pay IS NULL, amount, 0))
    FROM owed JOIN fines USING (summons)`);
  expect(counts).toEqual([[100, 100]]);
});

test("untidy tickets each give one fine, with nulls for what cannot be read", async () => {
  const { root, write } = scratchFolder();
  const ticket = (values) => COLUMNS.map((name) => values[name] ?? "").join();
  const lines = [
    {
      "Summons Number": 1,
      "Plate ID": "A",
      "Vehicle Make": "FORD",
      "Issue Date": "02/30/2015",
      "Violation Time": "2:5P",
    },
    {
      "Summons Number": 2,
      "Plate ID": "A",
      "Vehicle Make": "KIA",
      "Issue Date": "02/03/2015",
      "Violation Time": "0012A",
    },
    { "Summons Number": "x", "Issue Date": "07/01/2069", "Violation Code": "999" },
  ].map(ticket);
  write("tickets/2015.csv", [COLUMNS, ...lines].join("\n"));
  await generateStar({ tickets: join(root, "tickets"), directory: join(root, "star") });
  const fines = spark.read.parquet(join(root, "star/fines")).orderBy("summons");
  expect(await rowArrays(fines.selectExpr("summons", "date_key", "minute", "vehicle_key", "amount >= 65"))).toEqual([
    [null, null, null, null, true],
    [1, null, null, 1, true],
    [2, 20150203, 12, 1, true],
  ]);
});

describe("a later start", () => {
  const EVENTS = "data/events/events.json";

  function workbookWithData() {
    const workbook = inProcessWorkbook();
    const data = join(workbook.root, "data");
    cpSync(original.path("data"), data, { recursive: true });
    return { ...workbook, data, events: workbook.read(EVENTS), folders: () => readdirSync(data).sort() };
  }

  test("leaves current data alone, and removes the draft of a generator that was killed", async () => {
    const { root, data, write, folders } = workbookWithData();
    const { pid } = spawnSync(process.execPath, ["--version"]);
    write(`${draftOf("data/star").replace(`.${process.pid}-`, `.${pid}-`)}/part.parquet`, "half");
    write("data/star/.DS_Store", "a file browser's");
    const before = statSync(join(data, "star")).ino;
    await ensureData(root);
    expect(statSync(join(data, "star")).ino).toBe(before);
    expect(folders()).toEqual(["events", "parking", "star"]);
  });

  test("makes a missing file again, with the same bytes", async () => {
    const { root, read, events, folders } = workbookWithData();
    rmSync(join(root, EVENTS));
    await ensureData(root);
    expect(read(EVENTS)).toBe(events);
    expect(folders()).toEqual(["events", "parking", "star"]);
  });

  test.each([
    ["added to", "data/events/mine.json", "data/events.1.bak/mine.json"],
    ["changed", EVENTS, "data/events.1.bak/events.json"],
  ])("keeps a folder that the learner has %s", async (_, path, kept) => {
    const { root, read, write, events } = workbookWithData();
    write(path, "my own rows");
    await ensureData(root);
    expect([read(kept), read(EVENTS)]).toEqual(["my own rows", events]);
  });

  test("follows new tickets", async () => {
    const { root, run, read, folders } = workbookWithData();
    expect((await run(["data", "--rows", "1,000", "--seed", "6"])).exitCode).toBe(0);
    expect(await spark.read.parquet(join(root, "data/star/fines")).count()).toBe(1000);
    expect(read(EVENTS).trimEnd().split("\n")).toHaveLength(50);
    expect(folders()).toEqual(["events", "parking", "star"]);
  });
});

test("the generators import no module of Node's, so that a browser can run them", () => {
  const files = new Set(["tickets", "star", "events"].map((name) => packagePath(`dist/workbook/data/${name}.js`)));
  const offenders = [];
  for (const file of files) {
    for (const [, name] of readFileSync(file, "utf8").matchAll(/^(?:import|export) .*from "(.+)";$/gm)) {
      if (name.startsWith("node:")) offenders.push(file);
      if (name.startsWith(".")) files.add(join(dirname(file), name));
    }
  }
  expect(files.size).toBeGreaterThan(100);
  expect(offenders).toEqual([]);
});
