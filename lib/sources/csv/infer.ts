import { valueReader } from "../../columns/vector.js";
import { tightestCommonType } from "../../functions/coercion.js";
import type { Batches } from "../../operators/operator.js";
import { compileDatePattern } from "../../values/date-pattern.js";
import { warn } from "../../values/errors.js";
import { isNumeric, type DataType, type Field } from "../../values/types.js";
import { fieldParser } from "../text/field-parser.js";
import type { CsvOptions } from "./options.js";

const CANDIDATES: readonly DataType[] = ["int", "long", "double", "date", "timestamp", "boolean"];

/** Ways of writing a value that inference will not treat as its writer meant. */
const SIGNS = {
  missing: /^(NA|N\/A|n\/a|NULL|null|None|#N\/A|\\N|-)$/,
  comma: /^-?\d[\d.]*,[\d,.]*\d$/,
  padded: /^0\d+$/,
  long: /^[+-]?\d{16,}$/,
};
type Sign = keyof typeof SIGNS;

/** What one task has seen of a column. */
export interface InferredColumn {
  /** The narrowest type of its values, but for those of the signs `missing` and `comma`. It is "void" if there are none. */
  type: DataType;
  readonly examples: Partial<Record<Sign, string>>;
}

const merged = (a: DataType, b: DataType): DataType => tightestCommonType(a, b, "ansi") ?? "string";

export async function inferTypes(
  batches: Batches,
  fields: readonly Field[],
  options: CsvOptions,
): Promise<InferredColumn[]> {
  const strict = { ...options, datePattern: options.datePattern ?? compileDatePattern("yyyy-MM-dd") };
  const parsers = CANDIDATES.map((type) => fieldParser(type, strict));
  function see(column: InferredColumn, text: string): void {
    const type = CANDIDATES[parsers.findIndex((parse) => parse(text) !== null)] ?? "string";
    const signs: Sign[] = type === "string" ? ["missing", "comma"] : ["padded", "long"];
    const sign = signs.find((name) => SIGNS[name].test(text));
    if (sign) column.examples[sign] ??= text;
    if (sign && type === "string") return;
    // Spark would use DECIMAL for a whole number too long for BIGINT. A double would lose its last digits.
    column.type = merged(column.type, type === "double" && /^[+-]?\d+$/.test(text) ? "string" : type);
  }

  const found = fields.map((): InferredColumn => ({ type: "void", examples: {} }));
  for await (const { columns, length } of batches) {
    const readers = columns.map(valueReader);
    const repeatsHeader = (row: number): boolean =>
      options.header && readers.every((read, index) => read(row) === fields[index].name);
    readers.forEach((read, index) => {
      const seen = new Set<unknown>([null, ""]);
      for (let row = 0; row < length && found[index].type !== "string"; row++) {
        const text = read(row);
        if (seen.has(text) || repeatsHeader(row)) continue;
        seen.add(text);
        see(found[index], text as string);
      }
    });
  }
  return found;
}

function signOf({ type, examples }: InferredColumn): Sign | undefined {
  if (type === "string") return undefined;
  if (examples.comma) return isNumeric(type) || type === "void" ? "comma" : undefined;
  if (examples.missing) return type === "void" ? undefined : "missing";
  if (examples.padded && isNumeric(type)) return "padded";
  return examples.long && type === "double" ? "long" : undefined;
}

const ADVICE: Record<Sign, (example: string) => string> = {
  missing: (text) =>
    `text because of ${text}. If that means no value, set option("nullValue", ${JSON.stringify(text)}).`,
  comma: (text) =>
    `text because of the comma in ${text}. Take it out, or make it a point, with F.regexp_replace(), and cast.`,
  padded: (text) => `numbers, so ${text} loses its leading zero. To keep it, give a schema, or leave out inferSchema.`,
  long: (text) => `doubles, so ${text} loses its last digits. To keep them, give a schema, or leave out inferSchema.`,
};

/** Puts together what the tasks saw, and warns of the columns whose type may not be the one that was meant. */
export function inferredFields(fields: readonly Field[], tasks: readonly InferredColumn[][], place: string): Field[] {
  const columns = fields.map((_, index) =>
    tasks.reduce<InferredColumn>(
      (all, task) => ({
        type: merged(all.type, task[index].type),
        examples: { ...task[index].examples, ...all.examples },
      }),
      { type: "void", examples: {} },
    ),
  );
  for (const sign of Object.keys(SIGNS) as Sign[]) {
    const indexes = columns.flatMap((column, index) => (signOf(column) === sign ? index : []));
    if (indexes.length === 0) continue;
    const names = indexes.slice(0, 5).map((index) => `\`${fields[index].name}\``);
    const subject =
      indexes.length === 1 ? `${names} is` : `${names.join(", ")}${indexes.length > 5 ? " and more" : ""} are`;
    warn(`In ${place}, ${subject} read as ${ADVICE[sign](columns[indexes[0]].examples[sign] as string)}`);
  }
  return columns.map(({ type, examples }, index) => ({
    ...fields[index],
    type: type === "void" || examples.missing || examples.comma ? "string" : type,
  }));
}
