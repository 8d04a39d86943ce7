import { arrayOf, type DataType, type Field } from "../../values/types.js";
import { Tokens } from "./tokens.js";

export const TYPE_NAMES: ReadonlyMap<string, DataType> = new Map([
  ["string", "string"],
  ["int", "int"],
  ["integer", "int"],
  ["bigint", "long"],
  ["long", "long"],
  ["float", "float"],
  ["real", "float"],
  ["double", "double"],
  ["boolean", "boolean"],
  ["date", "date"],
  ["timestamp", "timestamp"],
]);

const DEEPEST_ARRAY = 32;

export function readType(tokens: Tokens, names = TYPE_NAMES, depth = 0): DataType {
  if (tokens.accept("ARRAY", "<")) {
    if (depth === DEEPEST_ARRAY) tokens.fail(`arrays can be nested ${DEEPEST_ARRAY} deep`);
    const element = readType(tokens, names, depth + 1);
    tokens.expect(">");
    return arrayOf(element);
  }
  const { position } = tokens.peek();
  const name = tokens.peek().kind === "word" ? tokens.name() : tokens.fail("expected a type");
  const known = [...names.keys(), "array<...>"].join(", ");
  const problem = `${name} is not one of the types ${known}. A column name with spaces needs backticks`;
  return names.get(name.toLowerCase()) ?? tokens.fail(problem, position, "UNSUPPORTED_DATATYPE");
}

export function parseType(text: string, names = TYPE_NAMES): DataType {
  const tokens = new Tokens(text);
  const type = readType(tokens, names);
  tokens.expectEnd();
  return type;
}

/** Reads a type that `sqlName` wrote. That may be "void", the type of a column of nulls, which users cannot ask for. */
export const parseStoredType = (text: string): DataType => parseType(text, new Map([...TYPE_NAMES, ["void", "void"]]));

/** Reads a schema such as "id BIGINT NOT NULL, `Plate Type` STRING". */
export function parseSchema(ddl: string): Field[] {
  const tokens = new Tokens(ddl);
  const fields = tokens.list(() => {
    const name = tokens.name();
    tokens.accept(":");
    return { name, type: readType(tokens), nullable: !tokens.accept("NOT", "NULL") };
  });
  tokens.expectEnd();
  return fields;
}
