import { relative, sep } from "node:path";
import type { DataFile } from "../plan/logical.js";
import { SparkError, warn } from "../values/errors.js";
import { formatValue } from "../values/format.js";
import { fitsInt } from "../values/long.js";
import { parseDate, parseDouble, parseLong, parseTimestamp } from "../values/parse.js";
import { quotedName, sameName, type DataType, type Field, type Value } from "../values/types.js";
import { fieldParser } from "./text/field-parser.js";

// A partitioned table keeps some of its columns in the names of its folders, such as `state=NY/year=2016`.

const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

/** Control characters and these. With a slash among them, and an `=` in every name, no value can lead out of the table's folder. */
const NEEDS_ESCAPE = /[^ -~\u0080-\uffff]|["#%'*/:=?\\{[\]^]/g;

const escaped = (text: string): string =>
  text.replace(NEEDS_ESCAPE, (character) => `%${Buffer.from(character).toString("hex").toUpperCase()}`);
const unescaped = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

export function folderName({ name, type }: Field, value: Value): string {
  // A folder whose name began with a dot would be hidden from every reader.
  return `${escaped(name).replace(/^\./, "%2E")}=${value === null || value === "" ? NULL_FOLDER : escaped(formatValue(value, type))}`;
}

export const isPartitionFolder = (name: string): boolean => name.indexOf("=") > 0;

/** The names and values of the folders between `base` and the file. */
function foldersOf(base: string, path: string): (readonly [name: string, text: string | null])[] {
  const folders = relative(base, path).split(sep).slice(0, -1).filter(isPartitionFolder);
  return folders.map((folder) => {
    const text = folder.slice(folder.indexOf("=") + 1);
    return [unescaped(folder.slice(0, folder.indexOf("="))), text === NULL_FOLDER ? null : unescaped(text)];
  });
}

function typeOfText(text: string): DataType {
  const whole = parseLong(text);
  if (whole !== null) return fitsInt(whole) ? "int" : "long";
  // Spark would use DECIMAL for a whole number too long for BIGINT. A double would lose its last digits.
  if (parseDouble(text) !== null && !/^[+-]?\d+$/.test(text)) return "double";
  if (/^\d{4}-\d\d-\d\d$/.test(text) && parseDate(text) !== null) return "date";
  return /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d)?$/.test(text) && parseTimestamp(text) !== null ? "timestamp" : "string";
}

const COMMON_TYPES: Readonly<Record<string, DataType>> = {
  "int,long": "long",
  "double,int": "double",
  "date,timestamp": "timestamp",
};

function commonTypeOf(texts: readonly string[]): DataType {
  const types = [...new Set(texts.map(typeOfText))].sort();
  return types.length <= 1 ? (types[0] ?? "void") : (COMMON_TYPES[types.join()] ?? "string");
}

/** Reads the partition columns off the files' paths. Their types are those of `declared`, or else inferred if `infersTypes`. */
export function discoverPartitions(
  all: readonly (DataFile & { readonly base: string })[],
  declared: readonly Field[],
  infersTypes: boolean,
): { files: DataFile[]; partitionFields: Field[] } {
  const isLoose = ({ base, path }: (typeof all)[0]): boolean => foldersOf(base, path).length === 0;
  const loose = all.every(isLoose) ? undefined : all.find(isLoose);
  if (loose)
    warn(
      `${loose.path} lies beside partition folders, so it is not read. Move it into one, or read it by its own path.`,
    );
  const listed = loose ? all.filter((file) => !isLoose(file)) : all;
  const folders = listed.map(({ base, path }) => foldersOf(base, path));
  const namesOf = (index: number): string => folders[index].map(([name]) => name).join("/");
  const odd = folders.findIndex((_, index) => !sameName(namesOf(index), namesOf(0)));
  if (odd >= 0) {
    throw new SparkError(
      "CONFLICTING_PARTITION_COLUMN_NAMES",
      `The folders of ${listed[0].path} stand for the columns [${namesOf(0)}], but those of ${listed[odd].path} for [${namesOf(odd)}]. ` +
        "Move one of them out, or read them apart and use unionByName().",
    );
  }
  const partitionFields = (folders[0] ?? []).map(([name], index): Field => {
    const texts = [...new Set(folders.flatMap((own) => own[index][1] ?? []))];
    return {
      name,
      type: infersTypes ? commonTypeOf(texts) : "string",
      ...declared.find((field) => sameName(field.name, name)),
      nullable: true,
    };
  });
  const parsers = partitionFields.map(({ type }) => fieldParser(type, {}));
  const files = listed.map(({ path, bytes }, file) => {
    const partitionValues = folders[file].map(([name, text], index) => {
      const value = text === null ? null : parsers[index](text);
      if (value !== null || text === null) return value;
      throw new SparkError(
        "INVALID_PARTITION_VALUE",
        `The folder ${name}=${text} of ${path} does not hold a ${quotedName(partitionFields[index].type)}.`,
      );
    });
    return { path, bytes, partitionValues };
  });
  return { files, partitionFields };
}
