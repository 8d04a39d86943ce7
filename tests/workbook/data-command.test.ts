import { once } from "node:events";
import { readdirSync, rmSync, statSync, watch } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { COLUMNS } from "../../lib/workbook/data/tickets.js";
import { ensureData, regenerateData, useRealData } from "../../lib/workbook/data/workbook-data.js";
import { inProcessWorkbook } from "./support/in-process.js";

// derived-data.test.ts covers the other folders, which take longer to make.
const ensureTickets = (root: string) => ensureData(root, []);

async function scaledWorkbook() {
  const workbook = inProcessWorkbook();
  await regenerateData(workbook.root, { rows: 1000, seed: 5 });
  return { ...workbook, folder: join(workbook.root, "data/parking"), original: workbook.read("data/parking/2016.csv") };
}

test("data that a learner scaled is left alone", async () => {
  const { root, folder, original } = await scaledWorkbook();
  const { ino } = statSync(join(folder, "2016.csv"));
  await ensureTickets(root);
  expect(statSync(join(folder, "2016.csv")).ino).toBe(ino);
  expect(original.trimEnd().split("\n")).toHaveLength(501);
});

test("a missing file comes back at the size and seed that the learner chose", async () => {
  const { root, folder, read, original } = await scaledWorkbook();
  rmSync(join(folder, "2016.csv"));
  await ensureTickets(root);
  expect(read("data/parking/2016.csv")).toBe(original);
});

test("data from an older generator is regenerated", async () => {
  const { root, read, write, original } = await scaledWorkbook();
  write("data/parking/2016.csv", original.toLowerCase());
  write("data/parking/_generated.json", read("data/parking/_generated.json").replace(/"version":\d+/, '"version":0'));
  await ensureTickets(root);
  expect(read("data/parking/2016.csv")).toBe(original);
});

test("a file that was cut short or replaced is regenerated, and a copy is kept", async () => {
  const { root, read, write, original } = await scaledWorkbook();
  write("data/parking/2016.csv", "my own rows");
  await ensureTickets(root);
  expect(read("data/parking/2016.csv")).toBe(original);
  expect(read("data/parking/_2016.csv.1.bak")).toBe("my own rows");
});

test("a generator that is killed leaves the old data whole, and the next start tidies up", async () => {
  const { root, folder, spawn, read, original } = await scaledWorkbook();
  const watcher = watch(folder);
  const generator = spawn(["data", "--rows", "22000000"]);
  await once(watcher, "change");
  watcher.close();
  generator.kill("SIGKILL");
  await generator;
  expect(readdirSync(folder)).toHaveLength(4);

  await ensureTickets(root);
  expect(readdirSync(folder).sort()).toEqual(["2015.csv", "2016.csv", "_generated.json"]);
  expect(read("data/parking/2016.csv")).toBe(original);
});

test.each(["many", "-5", "0", "1,5"])("--rows %s is refused", async (rows) => {
  const { exitCode, stderr } = await inProcessWorkbook().run(["data", `--rows=${rows}`]);
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/rows.*whole number/);
});

describe("--from", () => {
  const wider = (names, values) => `${["", ...names, "Meter Number "].join()}\n${["1", ...values, "x"].join()}\n`;
  const values = COLUMNS.map((name) => ({ "Street Name": '"W ""4"",\nSt"', "Vehicle Make": "NA" })[name] ?? "07");
  const files = {
    "city/Violations 2015.csv": wider(COLUMNS.toReversed(), values.toReversed()),
    "city/fy2016.csv": wider(
      COLUMNS.map((name) => name.replaceAll(" ", ".")),
      values,
    ),
  };

  test("takes the lessons' columns from the city's files, however they were saved, and later starts keep them", async () => {
    const { root, read } = inProcessWorkbook(files);
    await useRealData(root, join(root, "city"), 10);
    rmSync(join(root, "data/parking/2016.csv"));
    await ensureTickets(root);
    const expected = (make) =>
      `${COLUMNS}\n${COLUMNS.map((name) => ({ "Street Name": '"W \\"4\\", St"', "Vehicle Make": make })[name] ?? "07")}\n`;
    expect([read("data/parking/2015.csv"), read("data/parking/2016.csv")]).toEqual([expected("NA"), expected("")]);

    const claim = 'import { check } from "shufflebook"; check("it is so", false);';
    const checked = () =>
      execa(process.execPath, ["--input-type=module", "--eval", claim], { cwd: root, reject: false });
    expect((await checked()).stdout).toBe("✗ not so with the real tickets: it is so");
    await regenerateData(root, { rows: 10, seed: 1 });
    expect((await checked()).stderr).toContain("This is not true here");
  });

  test("takes a sample of files that have more than --rows", async () => {
    const many = `${COLUMNS}\n${`${COLUMNS.map(() => "1")}\n`.repeat(5000)}`;
    const { root, run, read } = inProcessWorkbook({ "city/2015.csv": many, "city/2016.csv": many });
    await run(["data", "--from", "city", "--rows", "1000"]);
    expect(readdirSync(join(root, "data")).sort()).toEqual(["events", "parking", "star"]);
    expect(read("data/parking/2016.csv").split("\n").length / 500).toBeCloseTo(1, 0);
  });

  test.each([
    [{ "city/fy2016.csv": "a,b\n1,2\n" }, 'has no column "Summons Number"'],
    [{ "city/copy of 2016.csv": "" }, "must hold one CSV file with 2016 in its name"],
  ])("leaves the data as it was when it cannot: %j", async (change, message) => {
    const { root, run, read } = inProcessWorkbook({ ...files, ...change });
    await regenerateData(root, { rows: 10, seed: 1 });
    const before = read("data/parking/2015.csv");
    expect(await run(["data", "--from", "city"])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(message),
    });
    expect(read("data/parking/2015.csv")).toBe(before);
  });
});
