import { literal } from "../../plan/expression.js";
import { SparkError } from "../../values/errors.js";
import { isNested } from "../../values/type-traits.js";
import { arrayOf, isArray, type DataType, type Long } from "../../values/types.js";
import { always, rememberingLast, rowWise, type Definitions, type RowWiseFunction } from "../definition.js";
import { anyTypes, fixed, repeated, unexpectedType, type Signature } from "../signatures.js";
import { characterCount, characters, repeatedText } from "./characters.js";
import { eitherForm, nullableOfText, TEXT_OR_BYTES, withOptional } from "./typing.js";

// Functions that measure, change or join whole strings.

function padding(side: "left" | "right"): RowWiseFunction {
  const signature = eitherForm([TEXT_OR_BYTES, "int", TEXT_OR_BYTES], TEXT_OR_BYTES, literal(" ", "string"));
  return rowWise(signature, (text: string, width: number, pad: string) => {
    const missing = width - characterCount(text);
    if (missing <= 0 || pad === "") return characters(text, 0, Math.max(width, 0));
    const fill = pad.length === 1 ? repeatedText(pad, missing) : repeatedToCount(pad, missing);
    return side === "left" ? fill + text : text + fill;
  });
}

/** Repeats the text, and cuts it at `count` characters. */
function repeatedToCount(text: string, count: number): string {
  return characters(repeatedText(text, Math.ceil(count / characterCount(text))), 0, count);
}

type Side = "left" | "right" | "both";

/** Only the space character is trimmed, not tabs or line breaks. */
function withoutSpaces(text: string, side: Side): string {
  let start = 0;
  let end = text.length;
  while (side !== "right" && text[start] === " ") start++;
  while (side !== "left" && end > start && text[end - 1] === " ") end--;
  return text.slice(start, end);
}

function withoutCharacters(text: string, unwanted: string, side: Side): string {
  const all = [...text];
  const isKept = (character: string): boolean => !unwanted.includes(character);
  if (!all.some(isKept)) return "";
  const start = side === "right" ? 0 : all.findIndex(isKept);
  const end = side === "left" ? all.length : all.findLastIndex(isKept) + 1;
  return all.slice(start, end).join("");
}

/** With two arguments, the characters to trim come first. */
function trimming(side: Side): RowWiseFunction {
  return {
    signature: withOptional(1, ["string", "string"], "string"),
    forRow: ({ args }) =>
      args.length === 1
        ? (text: string) => withoutSpaces(text, side)
        : (unwanted: string, text: string) => withoutCharacters(text, unwanted, side),
  };
}

/** A letter's form at the start of a word. For a few, such as ß and the digraph ǆ, that is not its capital. */
function titleCase(letter: string): string {
  const capital = letter.toUpperCase();
  if (letter < "ß" || letter === "ŉ") return capital;
  // Georgian starts no word with a capital, and an iota that stands under a Greek letter stays there.
  if (/[\u10d0-\u10ff]/.test(letter)) return letter;
  const parts = letter.normalize("NFD");
  if (parts.includes("\u0345")) return (parts[0].toUpperCase() + parts.slice(1)).normalize("NFC");
  const digraph = "ǆǉǌǳ".indexOf(letter.toLowerCase());
  if (digraph >= 0) return "ǅǈǋǲ"[digraph];
  const [first, ...rest] = capital;
  return first + rest.join("").toLowerCase();
}

/** Only a space parts two words. Lower case makes two characters of İ, so one that starts a word is put back. */
function initcap(text: string): string {
  const capitalized = text.toLowerCase().replace(/(?<=^| )./gsu, titleCase);
  return text.includes("İ") ? capitalized.replace(/(?<=^| )I\u0307/g, "İ") : capitalized;
}

/** What takes the place of each character of `from`. Its first place there counts, and past the end of `to` it is dropped. */
function replacementsOf(from: string, to: string): Map<string, string> {
  const targets = [...to];
  const pairs = [...from].map((character, place): [string, string] => [character, targets[place] ?? ""]);
  return new Map(pairs.reverse());
}

function translator(): (text: string, from: string, to: string) => string {
  const replacementsFor = rememberingLast((from) => rememberingLast((to) => replacementsOf(from, to)));
  return (text, from, to) => {
    const replacements = replacementsFor(from)(to);
    let translated = "";
    for (const character of text) translated += replacements.get(character) ?? character;
    return translated;
  };
}

const ofText = (fn: (text: string) => string): RowWiseFunction => rowWise(fixed(["string"], "string"), fn);

function sizeIn(unitsInByte: number): RowWiseFunction {
  return {
    signature: eitherForm([TEXT_OR_BYTES], "int"),
    forRow({ args }) {
      const encoding = args[0].type === "binary" ? "latin1" : "utf8";
      return (value: string) => unitsInByte * Buffer.byteLength(value, encoding);
    },
  };
}

const typeToJoin = (types: readonly DataType[]): DataType =>
  types.length > 0 && types.every((type) => type === "binary") ? "binary" : "string";

const CONCAT: Signature = {
  ...anyTypes(0, Infinity),
  resolve: (types, mode, args) => repeated(typeToJoin(types), typeToJoin(types), 0).resolve(types, mode, args),
};

const concatWithSeparator: RowWiseFunction = {
  signature: {
    ...anyTypes(1, Infinity),
    resolve(types) {
      const wrong = types.findIndex((type, index) => isNested(type) && (index === 0 || !isArray(type)));
      if (wrong >= 0) return unexpectedType(wrong, "a string, or after the separator an array", types[wrong]);
      const inputs = types.map((type, index): DataType => (index > 0 && isArray(type) ? arrayOf("string") : "string"));
      return { inputs, returns: "string" };
    },
  },
  nullable: ([separator]) => separator.nullable,
  nullTolerant: true,
  forRow:
    () =>
    (separator: string | null, ...parts: (string | string[] | null)[]) =>
      separator === null
        ? null
        : parts
            .flat()
            .filter((part) => part !== null)
            .join(separator),
};

const elt: RowWiseFunction = {
  signature: {
    ...anyTypes(2, Infinity),
    resolve(types, mode, args) {
      const type = typeToJoin(types.slice(1));
      return fixed(["int", ...types.slice(1).map(() => type)], type).resolve(types, mode, args);
    },
  },
  nullable: always,
  nullTolerant: true,
  forRow:
    ({ mode }) =>
    (position: number | null, ...choices: (string | null)[]) => {
      if (position === null) return null;
      if (position >= 1 && position <= choices.length) return choices[position - 1];
      if (mode !== "ansi") return null;
      throw new SparkError(
        "INVALID_ARRAY_INDEX",
        `elt has ${choices.length} choices, counted from 1, and so no number ${position}. Test the number first.`,
      );
    },
};

const upper = ofText((text) => text.toUpperCase());
const lower = ofText((text) => text.toLowerCase());
const length = rowWise(eitherForm([TEXT_OR_BYTES], "int"), characterCount);
const chr = rowWise(fixed(["long"], "string"), (code: Long) =>
  code < 0 ? "" : String.fromCharCode(Number(BigInt(code) & 255n)),
);

export const stringFunctions: Definitions = {
  upper,
  ucase: upper,
  lower,
  lcase: lower,
  initcap: ofText(initcap),
  trim: trimming("both"),
  ltrim: trimming("left"),
  rtrim: trimming("right"),
  btrim: {
    signature: withOptional(1, ["string", "string"], "string"),
    expand: (args, build) => build.call("trim", ...args.toReversed()),
  },
  reverse: ofText((text) => [...text].reverse().join("")),
  length,
  len: length,
  char_length: length,
  character_length: length,
  octet_length: sizeIn(1),
  bit_length: sizeIn(8),
  ascii: rowWise(fixed(["string"], "int"), (text: string) => text.codePointAt(0) ?? 0),
  chr,
  char: chr,
  concat: rowWise(CONCAT, (...parts: string[]) => parts.join("")),
  concat_ws: concatWithSeparator,
  elt,
  lpad: padding("left"),
  rpad: padding("right"),
  repeat: rowWise(fixed(["string", "int"], "string"), repeatedText),
  space: rowWise(fixed(["int"], "string"), (count: number) => repeatedText(" ", count)),
  replace: rowWise(
    fixed(["string", "string", "string"], "string", literal("", "string")),
    (text: string, from: string, to: string) => (from === "" ? text : text.split(from).join(to)),
  ),
  translate: { signature: fixed(["string", "string", "string"], "string"), forRow: translator },
  quote: nullableOfText("string", (text) => `'${text.replaceAll("'", "\\'")}'`),
};
