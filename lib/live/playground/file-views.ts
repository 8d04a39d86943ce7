// Decides how a reader's file is read, and under what name. The engine does the reading, and warns of what it garbles.
import type { View } from "../../workbook/playground/course-views.js";
import type { Language } from "../../workbook/playground/examples.js";

const FORMATS = new Map<string, View["format"]>([
  ["csv", "csv"],
  ["tsv", "csv"],
  ["json", "json"],
  ["jsonl", "json"],
  ["ndjson", "json"],
  ["parquet", "parquet"],
  ["avro", "avro"],
  ["txt", "text"],
  ["text", "text"],
  ["log", "text"],
  ["md", "text"],
]);

const NAME_PARTS = /^(?<stem>[^]*?)(?:\.(?<ending>\w+))?(?<compression>\.(?:gz|gzip|bz2|zst|zstd|deflate))?$/i;
const SEPARATORS = [",", ";", "\t", "|"];
const BYTES_LOOKED_AT = 65_536;
const LONGEST_NAME = 40;
/** Above this size a CSV file is split among tasks, as is usual, and so a value cannot hold a line break. */
const LARGEST_UNSPLIT_CSV = 25 * 2 ** 20;

/** Words that SQL would not take for a table's name in every place. */
const RESERVED =
  /^(anti|cross|except|from|full|inner|intersect|join|lateral|left|minus|natural|on|right|select|semi|table|union|using|values|where|with)$/;

/** A name that needs no quotes in SQL or in a path, whatever the file is called. */
function viewNameOf(stem: string, takenNames: readonly string[]): string {
  const unaccented = stem.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const words = unaccented.slice(0, LONGEST_NAME).match(/[a-z\d]+/g) ?? ["file"];
  const joined = words.join("_");
  const name = /^\d/.test(joined) || RESERVED.test(joined) ? `file_${joined}` : joined;
  let candidate = name;
  for (let count = 2; takenNames.includes(candidate); count++) candidate = `${name}_${count}`;
  return candidate;
}

/** The separator that the header has most often outside quotes. */
function separatorIn(header: string, usual: string): string {
  const unquoted = header.replace(/"[^"]*"/g, "");
  const count = (separator: string): number => unquoted.split(separator).length;
  return SEPARATORS.reduce((best, separator) => (count(separator) > count(best) ? separator : best), usual);
}

function optionsFor(format: View["format"], ending: string, firstLine: string, size: number): View["options"] {
  // A line that ends in the middle of an object or an array belongs to a file that is one JSON value.
  if (format === "json") return /[[{,]\s*$/.test(firstLine) ? { multiLine: "true" } : {};
  if (format !== "csv") return {};
  const sep = separatorIn(firstLine, ending === "tsv" ? "\t" : ",");
  const isPadded = firstLine.includes(` ${sep}`) || firstLine.includes(`${sep} `);
  return {
    header: "true",
    inferSchema: "true",
    sep,
    // Spreadsheets double a quote, where Spark expects a backslash.
    escape: '"',
    multiLine: String(size <= LARGEST_UNSPLIT_CSV),
    ...(isPadded && { ignoreLeadingWhiteSpace: "true", ignoreTrailingWhiteSpace: "true" }),
  };
}

async function firstBytesOf(file: File): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.slice(0, BYTES_LOOKED_AT).arrayBuffer());
  } catch {
    throw new Error("The browser cannot read it. If it is a folder, choose the files inside.");
  }
}

/** The encoding that a byte-order mark names, if it is UTF-16, as in a spreadsheet's "Unicode Text". */
function markedEncodingOf([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xfe && second === 0xff) return "UTF-16BE";
  // The mark of UTF-32 starts in the same way, and goes on with two zeros.
  if (first === 0xff && second === 0xfe && (third !== 0 || fourth !== 0)) return "UTF-16LE";
  return undefined;
}

function firstLineIn(bytes: Uint8Array, encoding = "UTF-8"): string {
  return /^.*\S.*(?=[\r\n])/m.exec(new TextDecoder(encoding).decode(bytes))?.[0] ?? "";
}

/** Throws a plain reason for a file that cannot become a view. */
export async function viewOfFile(file: File, takenNames: readonly string[]): Promise<View> {
  const parts = NAME_PARTS.exec(file.name)?.groups as Record<string, string | undefined>;
  const ending = parts.ending?.toLowerCase() ?? "";
  const compression = parts.compression?.toLowerCase() ?? "";
  const firstBytes = await firstBytesOf(file);
  const format = FORMATS.get(ending);
  if (/^(xls[xm]?|ods|numbers)$/.test(ending)) throw new Error("It is a spreadsheet. Save it as CSV, and add that.");
  if (!format) {
    const endings = [...FORMATS.keys()].map((each) => `.${each}`).join(", ");
    throw new Error(`Its name does not tell its format. The name must end in one of ${endings}.`);
  }
  if (file.size === 0) throw new Error("It is empty.");
  const name = viewNameOf(parts.stem ?? "", takenNames);
  const encoding = markedEncodingOf(firstBytes);
  const firstLine = compression ? "" : firstLineIn(firstBytes, encoding);
  const options = { ...optionsFor(format, ending, firstLine, file.size), ...(encoding && { encoding }) };
  return { name, format, path: `files/${name}.${ending}${compression}`, options };
}

const sqlString = (text: string): string => `'${text.replaceAll("\t", "\\t")}'`;

/** Code that makes a file's view as the playground does, in which the reader can change the options. */
export function definitionOf({ name, format, path, options }: View, language: Language): string {
  const entries = Object.entries(options);
  if (language === "sql") {
    const lines = [["path", path], ...entries].map(([option, value]) => `  ${option} ${sqlString(value)}`);
    const create = `CREATE OR REPLACE TEMP VIEW ${name} USING ${format} OPTIONS (\n${lines.join(",\n")}\n);`;
    return `${create}\n\nSELECT * FROM ${name};`;
  }
  return [
    "await spark.read",
    `  .format("${format}")`,
    ...entries.map(([option, value]) => `  .option("${option}", ${JSON.stringify(value)})`),
    `  .load("${path}")`,
    `  .createOrReplaceTempView("${name}");`,
    "",
    `await spark.table("${name}").show();`,
  ].join("\n");
}
