import { buildVector } from "../../columns/build.js";
import { valueReader } from "../../columns/vector.js";
import { rewritten } from "../../values/json/convert.js";
import { jsonValueOptions } from "../../values/json/options.js";
import { isObject, JsonSyntaxError, parseRecord, type Json } from "../../values/json/parse.js";
import { OptionReader } from "../../values/option-reader.js";
import { arrayOf, type DataType, type Value } from "../../values/types.js";
import { always, rememberingLast, rowWise, type Definitions } from "../definition.js";
import { unexpectedType, type Signature } from "../signatures.js";
import { picking, type Generator } from "./generators.js";
import { taking } from "./typing.js";

// Functions that pick parts out of JSON text with no schema. Each call parses the whole text again, so for several
// parts of one text, json_tuple or from_json is quicker than get_json_object.

const OPTIONS = jsonValueOptions(
  new OptionReader("JSON", { allowunquotedcontrolchars: "true", allownonnumericnumbers: "false" }),
  "read",
);

/** Undefined if the text is not JSON. */
function parsed(text: string): Json | undefined {
  const json = parseRecord(text, OPTIONS);
  return json instanceof JsonSyntaxError ? undefined : json;
}

const itemsOf = (json: Json | undefined): readonly Json[] | undefined =>
  typeof json === "object" && json?.kind === "array" ? json.items : undefined;

/** A string on its own loses its quotes. */
const bareText = (json: Json): string => (typeof json === "string" ? json : rewritten(json));

const EVERY_ITEM = Symbol("[*]");

/** A member's name, an index, or `[*]`. */
type Step = string | number | typeof EVERY_ITEM;

const STEP = /\.\s*([^.[]+)|\['\s*([^']+)'\]|\[\s*(\d+|\*)\]/gy;

/** Reads a path such as `$.items[*].price`. Undefined if it is malformed, or has `.*`, which Spark never matches. */
function stepsOf(path: string): Step[] | undefined {
  const matches = [...path.slice(1).matchAll(STEP)];
  if (`$${matches.map(([written]) => written).join("")}` !== path) return undefined;
  if (matches.some(([written]) => written.startsWith(".*") || written === "['*']")) return undefined;
  return matches.map(([, dotted, quoted, index]) => dotted ?? quoted ?? (index === "*" ? EVERY_ITEM : Number(index)));
}

/** Where a match is written: alone, inside an array, or inside an array that takes in the items of arrays. */
type Place = "alone" | "inArray" | "flattened";

/** The JSON texts that part of a path gives. An inner `[*]` gives "[]" even when nothing is found. */
interface Matches {
  readonly texts: readonly string[];
  readonly isFound: boolean;
}

const NOTHING: Matches = { texts: [], isFound: false };

const joined = (parts: readonly Matches[]): Matches => ({
  texts: parts.flatMap(({ texts }) => texts),
  isFound: parts.some(({ isFound }) => isFound),
});

const inBrackets = ({ texts, isFound }: Matches): Matches => ({ texts: [`[${texts.join()}]`], isFound });

function matchEveryItem(items: readonly Json[], rest: readonly Step[], place: Place): Matches {
  // Two stars in a row flatten the arrays, at any depth.
  if (rest[0] === EVERY_ITEM) return inBrackets(joined(items.map((item) => match(item, rest.slice(1), "flattened"))));
  const parts = items.map((item) => match(item, rest, place === "alone" ? "inArray" : place));
  if (place === "inArray") return inBrackets(joined(parts));
  // The outermost star puts no brackets around a single match.
  const found = parts.filter(({ isFound }) => isFound).length;
  if (found === 0) return NOTHING;
  return found === 1 ? { texts: [joined(parts).texts.join()], isFound: true } : inBrackets(joined(parts));
}

function match(json: Json, steps: readonly Step[], place: Place): Matches {
  const items = itemsOf(json);
  if (steps.length === 0) {
    if (items && place === "flattened") return joined(items.map((item) => match(item, steps, place)));
    return { texts: [place === "alone" ? bareText(json) : rewritten(json)], isFound: true };
  }
  const [step, ...rest] = steps;
  if (typeof step === "string") {
    // A name may come twice. The first member that has a match counts, and a null has none.
    const members = isObject(json) ? json.values.filter((value, at) => json.names[at] === step && value !== null) : [];
    const parts = members.map((member) => match(member, rest, place));
    return parts.find(({ isFound }) => isFound) ?? joined(parts);
  }
  if (!items) return NOTHING;
  if (step === EVERY_ITEM) return matchEveryItem(items, rest, place);
  return step < items.length ? match(items[step], rest, rest[0] === EVERY_ITEM ? "inArray" : place) : NOTHING;
}

/** The text of the last member with this name that is not null. */
function memberText(json: Json | undefined, name: Value): Value {
  if (json === undefined || !isObject(json)) return null;
  const member = json.values.findLast((value, at) => json.names[at] === name && value !== null);
  return member === undefined ? null : bareText(member);
}

const jsonTuple: Generator = {
  generates: true,
  parsesJson: true,
  signature: taking(2, Infinity, (inputs) =>
    inputs.every((type) => type === "string")
      ? { inputs, returns: "string" }
      : { condition: "NON_STRING_TYPE", problem: "the text and the names must all be strings" },
  ),
  fields: ([, ...names]) => names.map((_, position) => ({ name: `c${position}`, type: "string", nullable: true })),
  expansion(_, args) {
    const { length } = args[0];
    const [readText, ...nameReaders] = args.map(valueReader);
    const tuples = Array.from({ length }, (_, row) => {
      const text = readText(row) as string | null;
      const json = text === null ? undefined : parsed(text);
      return nameReaders.map((readName) => memberText(json, readName(row)));
    });
    const columns = nameReaders.map((_, column) => buildVector("string", length, (row) => tuples[row][column]));
    return { counts: new Float64Array(length).fill(1), columns: picking(columns, (row) => row) };
  },
};

/** Takes strings, and casts nothing else to one. */
function onlyStrings(count: number, returns: DataType): Signature {
  return taking(count, count, (types) => {
    const wrong = types.findIndex((type) => type !== "string" && type !== "void");
    return wrong < 0 ? { inputs: types.map(() => "string"), returns } : unexpectedType(wrong, '"STRING"', types[wrong]);
  });
}

const itemCountIn = (text: string): Value => itemsOf(parsed(text))?.length ?? null;

function namesIn(text: string): Value {
  const json = parsed(text) ?? null;
  return isObject(json) ? json.names : null;
}

export const jsonPathFunctions: Definitions = {
  get_json_object: {
    signature: onlyStrings(2, "string"),
    nullable: always,
    parsesJson: true,
    forRow() {
      const stepsFor = rememberingLast(stepsOf);
      return (text: string, path: string) => {
        const steps = stepsFor(path);
        const json = parsed(text);
        const { texts, isFound } = steps && json !== undefined ? match(json, steps, "alone") : NOTHING;
        return isFound ? texts.join() : null;
      };
    },
  },
  json_tuple: jsonTuple,
  json_array_length: { ...rowWise(onlyStrings(1, "int"), itemCountIn, always), parsesJson: true },
  json_object_keys: { ...rowWise(onlyStrings(1, arrayOf("string")), namesIn, always), parsesJson: true },
};
