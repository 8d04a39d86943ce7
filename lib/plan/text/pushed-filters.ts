import type { Expression } from "../expression.js";
import { setTexts } from "./expression-text.js";

const TESTS = new Map(
  Object.entries({
    "=": "EqualTo",
    "<=>": "EqualNullSafe",
    "<": "LessThan",
    "<=": "LessThanOrEqual",
    ">": "GreaterThan",
    ">=": "GreaterThanOrEqual",
    startswith: "StringStartsWith",
    endswith: "StringEndsWith",
    contains: "StringContains",
    isnull: "IsNull",
    isnotnull: "IsNotNull",
  }),
);
const CONNECTIVES = new Map(Object.entries({ and: "And", or: "Or", not: "Not" }));

/** For each comparison, the one that means the same with its sides swapped. */
export const MIRRORED: ReadonlyMap<string, string> = new Map(
  Object.entries({ "=": "=", "<=>": "<=>", "<": ">", "<=": ">=", ">": "<", ">=": "<=" }),
);

/** A condition in the simple form that a data source is offered: a bare column against constants. */
export function pushedFilterText(condition: Expression): string | undefined {
  if (condition.kind === "attribute") return `EqualTo(${condition.name},true)`;
  if (condition.kind !== "call" && condition.kind !== "inSet") return undefined;
  const [column, ...rest] = condition.args;
  if (condition.kind === "call") {
    const connective = CONNECTIVES.get(condition.name);
    const parts = connective ? condition.args.map((part) => pushedFilterText(part)) : [];
    if (connective) return parts.includes(undefined) ? undefined : `${connective}(${parts.join(",")})`;
    const mirrored = MIRRORED.get(condition.name);
    if (mirrored && column.kind === "literal" && rest[0].kind === "attribute") {
      return pushedFilterText({ ...condition, name: mirrored, args: [rest[0], column] });
    }
  }
  if (column?.kind !== "attribute" || !rest.every((arg) => arg.kind === "literal")) return undefined;
  const { name } = column;
  const values = condition.kind === "inSet" ? condition.values : rest.map(({ value }) => value);
  const texts = setTexts(values, column.type);
  if (condition.kind === "inSet" || condition.name === "in") return `In(${name}, [${texts.join(",")}])`;
  return TESTS.has(condition.name) ? `${TESTS.get(condition.name)}(${[name, ...texts].join(",")})` : undefined;
}
