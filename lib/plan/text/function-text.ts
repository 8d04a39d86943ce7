// How Spark spells a function call: one way in plans, and often another in the name of a result column.

type Spelling = (args: readonly string[], isAnsi?: boolean) => string;

const INFIX = ["+", "-", "*", "/", "%", "div", "&", "|", "^", "=", "<=>", "<", "<=", ">", ">="];
const CAPITALS =
  "acos asin atan atan2 cbrt ceil cos degrees exp floor log log10 log1p log2 pi e power radians rlike signum sin " +
  "spark_partition_id sqrt tan";

const plain = (name: string, args: readonly string[]): string => `${name}(${args.join(", ")})`;

function caseWhen(args: readonly string[]): string {
  function keyword(index: number): string {
    if (index % 2 === 1) return "THEN";
    return index === args.length - 1 ? "ELSE" : "WHEN";
  }
  return `CASE ${args.map((arg, index) => `${keyword(index)} ${arg}`).join(" ")} END`;
}

function spellings(special: Record<string, Spelling>): ReadonlyMap<string, Spelling> {
  return new Map<string, Spelling>([
    ...INFIX.map((name): [string, Spelling] => [name, ([a, b]) => `(${a} ${name} ${b})`]),
    ...CAPITALS.split(" ").map((name): [string, Spelling] => [name, (args) => plain(name.toUpperCase(), args)]),
    ["and", ([a, b]) => `(${a} AND ${b})`],
    ["or", ([a, b]) => `(${a} OR ${b})`],
    ["~", ([a]) => `~${a}`],
    ["like", ([a, b]) => `${a} LIKE ${b}`],
    ["when", caseWhen],
    ["[]", ([list, index]) => `${list}[${index}]`],
    ...Object.entries(special),
  ]);
}

const IN_NAMES = spellings({
  not: ([a]) => `(NOT ${a})`,
  "unary-": ([a]) => `(- ${a})`,
  "unary+": ([a]) => `(+ ${a})`,
  isnull: ([a]) => `(${a} IS NULL)`,
  isnotnull: ([a]) => `(${a} IS NOT NULL)`,
  in: ([a, ...list]) => `(${a} IN (${list.join(", ")}))`,
  if: (args) => `(${plain("IF", args)})`,
  first: ([a]) => `first(${a})`,
  last: ([a]) => `last(${a})`,
  nth_value: ([a, position, ignoresNulls]) =>
    `nth_value(${a}, ${position})${ignoresNulls === "true" ? " ignore nulls" : ""}`,
  approx_count_distinct: ([a]) => `approx_count_distinct(${a})`,
  rank: () => "RANK()",
  dense_rank: () => "DENSE_RANK()",
  percent_rank: () => "PERCENT_RANK()",
});

/** Plans show arguments that Spark fills in by itself, such as the time zone. */
function withHidden(names: string, hidden: (isAnsi?: boolean) => string): Record<string, Spelling> {
  return Object.fromEntries(
    names
      .split(" ")
      .map((name): [string, Spelling] => [name, (args, isAnsi) => plain(name, [...args, hidden(isAnsi)])]),
  );
}

/** Spark normalizes the numbers in a key with one `transform` for each of the `depth` arrays around them. */
function normalizedKey(key: string, depth: number): string {
  if (depth === 0) return `knownfloatingpointnormalized(normalizenanandzero(${key}))`;
  const element = `lambda arg#${depth}`;
  const lambda = `lambdafunction(${normalizedKey(element, depth - 1)}, ${element}, false)`;
  return `knownfloatingpointnormalized(transform(${key}, ${lambda}))`;
}

const IN_PLANS = spellings({
  ...withHidden("hash xxhash64", () => "42"),
  ...withHidden("collect_list collect_set approx_count_distinct", () => "0, 0"),
  ...withHidden("size", (isAnsi) => String(!isAnsi)),
  ...withHidden("element_at", (isAnsi) => `None, ${isAnsi}`),
  try_element_at: ([list, position]) => `element_at(${list}, ${position}, None, false)`,
  get: ([list, index]) => `${list}[${index}]`,
  lag: ([value, distance, fallback]) => `lag(${value}, ${0 - Number(distance)}, ${fallback})`,
  ...withHidden("trim ltrim rtrim array_join", () => "None"),
  ...withHidden("hour minute second months_between date_trunc date_format from_unixtime", () => "Some(UTC)"),
  ...withHidden("make_date", String),
  ...withHidden("unix_timestamp", (isAnsi) => `Some(UTC), ${isAnsi}`),
  gettimestamp: ([text, pattern, tolerant], isAnsi) =>
    `gettimestamp(${text}, ${pattern}, TimestampType, ${tolerant}, Some(UTC), ${isAnsi})`,
  not: ([a]) => `NOT ${a}`,
  "unary-": ([a]) => `-${a}`,
  negative: ([a]) => `-${a}`,
  "unary+": ([a]) => `positive(${a})`,
  in: ([a, ...list]) => `${a} IN (${list.join(",")})`,
  if: ([test, a, b]) => `if (${test}) ${a} else ${b}`,
  startswith: (args) => plain("StartsWith", args),
  endswith: (args) => plain("EndsWith", args),
  contains: (args) => plain("Contains", args),
  normalizenanandzero: ([a]) => normalizedKey(a, 0),
  normalizeelements: ([a, depth]) => normalizedKey(a, Number(depth)),
});

export const callInName = (name: string, args: readonly string[]): string =>
  IN_NAMES.get(name)?.(args) ?? plain(name, args);
export const callInPlan = (name: string, args: readonly string[], isAnsi = true): string =>
  IN_PLANS.get(name)?.(args, isAnsi) ?? plain(name, args);
