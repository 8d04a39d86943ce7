import { SparkError } from "../../values/errors.js";
import type { Syntax } from "../syntax.js";

const PART = /`((?:[^`]|``)*)`|([^.`]+)/y;

/** Reads the name given to `col` or `select`: spaces are fine, a dot follows an alias, and backticks quote. */
export function parseColumnName(name: string, queryId?: number): Syntax {
  if (name === "*") return { kind: "star", queryId };
  if (name.endsWith(".*")) return { kind: "star", qualifier: nameParts(name.slice(0, -2)).join("."), queryId };
  return { kind: "column", parts: nameParts(name), queryId };
}

function nameParts(name: string): string[] {
  const parts: string[] = [];
  for (let position = 0; ; position = PART.lastIndex + 1) {
    PART.lastIndex = position;
    const match = PART.exec(name);
    if (!match || (name[PART.lastIndex] ?? ".") !== ".") break;
    parts.push(match[2] ?? match[1].replaceAll("``", "`"));
    if (PART.lastIndex === name.length) return parts;
  }
  throw new SparkError(
    "INVALID_ATTRIBUTE_NAME_SYNTAX",
    `'${name}' is not a valid column name. Backticks come in pairs and go around a whole name, as in \`a.b\`.`,
  );
}

export const backticked = (name: string): string => `\`${name.replaceAll("`", "``")}\``;
export const quoteIfNeeded = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : backticked(name));
