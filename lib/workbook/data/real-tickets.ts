import { createReadStream, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import * as F from "../../api/functions.js";
import { SparkSession } from "../../api/session.js";
import { temporaryFolderIn } from "../../sources/owners.js";
import { backticked } from "../../plan/sql/column-name.js";
import { WorkbookError } from "../errors.js";
import { writeAtomically } from "../files.js";
import { YEARS } from "./size.js";
import { COLUMNS } from "./tickets.js";

function fileOfYear(folder: string, year: number): string {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new WorkbookError(`${folder} is not a folder.`);
  const names = readdirSync(folder).filter(
    (name) => /^[^._].*\.csv(\.gz)?$/i.test(name) && name.includes(String(year)),
  );
  if (names.length === 1) return join(folder, names[0]);
  throw new WorkbookError(
    `${folder} must hold one CSV file with ${year} in its name, and has ${names.join(" and ") || "none"}.`,
  );
}

/** A column's name as it is compared: letters only, since the city pads some with spaces and R turns those to dots. */
const simplified = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

/** Writes the lessons' columns of about `rows` tickets of one file, and gives the path of the result. */
async function convert(spark: SparkSession, path: string, rows: number, output: string): Promise<string> {
  const options = { header: true, escape: '"', multiLine: true, ignoreTrailingWhiteSpace: true };
  const names = await spark.read.csv(path, options).columns();
  const columns = COLUMNS.map((wanted) => {
    const name = names.find((each) => simplified(each) === simplified(wanted));
    if (name) return F.regexp_replace(F.col(backticked(name)), "[\\r\\n]+", " ").alias(wanted);
    throw new WorkbookError(`${path} has no column "${wanted}". Is it "Parking Violations Issued", saved as CSV?`);
  });
  // A file that R has saved has dots in its names, and NA for a null.
  const nullValue = names.includes("Summons.Number") ? "NA" : "";
  const all = spark.read.csv(path, { ...options, nullValue }).select(columns);
  const share = Math.min(1, rows / (await all.count()));
  await all.sample(share, 1).write.option("header", true).csv(output);
  return join(output, readdirSync(output).find((name) => name.endsWith(".csv")) as string);
}

/** Makes the lessons' two files in `directory` from the city's own in `from`, which are only read. */
export async function importTickets(
  from: string,
  rows: number,
  directory: string,
  scratchParent: string,
): Promise<void> {
  const sources = YEARS.map((year) => fileOfYear(from, year));
  const scratch = temporaryFolderIn(scratchParent);
  const spark = SparkSession.builder().master("local[2]").create();
  try {
    const parts = await Promise.all(
      sources.map((path, index) => convert(spark, path, rows / YEARS.length, join(scratch, String(index)))),
    );
    await writeAtomically(
      Object.fromEntries(YEARS.map((year, index) => [join(directory, `${year}.csv`), createReadStream(parts[index])])),
    );
  } finally {
    await spark.stop();
    rmSync(scratch, { recursive: true, force: true });
  }
}
