import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { generateTickets } from "../../lib/workbook/data/tickets.js";
import { packagePath } from "../../lib/workbook/root.js";
import { scratchFolder } from "./support/workbook.js";

function parse(csv) {
  const [header, ...lines] = csv.trimEnd().split("\n");
  const names = header.split(",");
  const rows = lines.map((line) => line.split(","));
  return { names, rows, column: (name) => rows.map((row) => row[names.indexOf(name)]) };
}

async function generate(rows, seed = 1) {
  const { root, read } = scratchFolder();
  await generateTickets({ directory: root, rows, seed });
  const years = [read("2015.csv"), read("2016.csv")];
  return { root, years, ...parse(years[0] + years[1].slice(years[1].indexOf("\n") + 1)) };
}

test("the skew is the city's", async () => {
  const { column } = await generate(200_000);
  const percentages = {
    "Plate Type": { PAS: 73.1, COM: 18.4, OMT: 3.7, OMS: 0.9, SRF: 0.9, IRP: 0.5 },
    "Registration State": { NY: 78.4, NJ: 8.9, PA: 2.5, CT: 1.3, FL: 1.3, MA: 0.8 },
    "Violation Code": { 21: 14.1, 36: 11.6, 38: 10.8, 14: 8.4, 37: 6.2 },
    "Vehicle Make": { FORD: 12.4, TOYOT: 11, HONDA: 9.8 },
    "Violation Location": { "": 17.4 },
    "Issuer Code": { 0: 18 },
  };
  for (const [name, shares] of Object.entries(percentages)) {
    const values = column(name);
    for (const [value, expected] of Object.entries(shares)) {
      const actual = (100 * values.filter((each) => each === value).length) / values.length;
      expect(Math.abs(actual - expected), `${name} = ${value}`).toBeLessThan(Math.min(1, expected / 4));
    }
  }
  const distinct = (name) => new Set(column(name)).size;
  expect(distinct("Registration State")).toBe(69);
  expect(distinct("Violation Code")).toBe(100);
  expect(distinct("Summons Number")).toBe(200_000);
  expect(200_000 / distinct("Plate ID")).toBeCloseTo(5, 0);
});

test("a plate is the same vehicle on every ticket, in both years", async () => {
  const { column, years } = await generate(20_000);
  const traits = ["Registration State", "Plate Type", "Vehicle Make", "Vehicle Color", "Vehicle Year"].map(column);
  const vehicles = column("Plate ID").map((plate, row) => [plate, ...traits.map((trait) => trait[row])].join());
  expect(new Set(vehicles).size).toBe(new Set(column("Plate ID")).size);

  const [earlier, later] = years.map((csv) => new Set(parse(csv).column("Plate ID")));
  expect([...later].filter((plate) => earlier.has(plate)).length).toBeGreaterThan(later.size / 2);
});

test("even a small year has the lookup's 87 plate types, and 999 and APP besides", async () => {
  const lookup = parse(readFileSync(packagePath("data/plate_types.csv"), "utf8"));
  expect(lookup.names).toEqual(["Plate Type", "Description"]);
  expect(lookup.rows).toHaveLength(87);
  for (const csv of (await generate(1000)).years) {
    expect(new Set(parse(csv).column("Plate Type"))).toEqual(new Set([...lookup.column("Plate Type"), "999", "APP"]));
  }
});

test("each file has half of the rows, 20 fields a row, and dates of its own year", async () => {
  const { root, years, rows } = await generate(1001);
  expect(readdirSync(root)).toEqual(["2015.csv", "2016.csv"]);
  expect(years.map((csv) => parse(csv).rows.length)).toEqual([501, 500]);
  expect(new Set(rows.map((row) => row.length))).toEqual(new Set([20]));
  for (const [index, csv] of years.entries()) {
    for (const date of parse(csv).column("Issue Date"))
      expect(date).toMatch(new RegExp(`^\\d\\d/\\d\\d/${2015 + index}$`));
  }
});

test("the seed decides the bytes", async () => {
  const [first, again, other] = await Promise.all([generate(500, 7), generate(500, 7), generate(500, 8)]);
  expect(again.years).toEqual(first.years);
  expect(other.column("Plate Type")).not.toEqual(first.column("Plate Type"));
});

test("the bytes are those of the first release", async () => {
  const { years } = await generate(5000, 2015);
  expect(createHash("sha1").update(years.join("")).digest("hex")).toBe("583aff1300555d1e6b5124950516a18d2e1f2aa3");
});

test("progress is reported as it is made, up to 1", async () => {
  const shares: number[] = [];
  await generateTickets({
    directory: scratchFolder().root,
    rows: 8000,
    seed: 1,
    onProgress: (share) => shares.push(share),
  });
  expect(shares.length).toBeGreaterThan(2);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});

test.each([
  [0, 1, "rows must be a whole number from 1"],
  [1.5, 1, "not 1.5"],
  [10, -1, "seed must be a whole number"],
])("%s rows with seed %s are refused", async (rows, seed, message) => {
  await expect(generate(rows, seed)).rejects.toThrow(message);
});
